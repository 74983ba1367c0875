"""The stops of lines that share them: their dates, and the offline work in each."""
