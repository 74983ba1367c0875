"""The words of maintenance systems, in English, German, Spanish and Russian, and a few in French."""
