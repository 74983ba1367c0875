"""How much a file may hold. Each limit is well above real use, and is checked before the work it guards."""

FILE_BYTES = 100_000_000
ROWS = 1_000_000  # of one table
COLUMNS = 2_000
CELLS = 20_000_000  # of one table: its rows times its columns
CELL_CHARACTERS = 131_072  # of a text file, and fixed by the csv module
NESTING = 32  # levels of YAML or JSON
ALIASED_VALUES = 1_000_000  # values that a YAML file's aliases may stand for, in all
YAML_VALUES = 5_000_000
YAML_CHARACTERS = 10_000_000  # of a text that libyaml cannot take; ruamel.yaml needs seconds for each million
UNPACKED_BYTES = (
    500_000_000  # of a workbook's parts that are read, and of a sheet's text with every repeat written out
)
SHEETS = 200
