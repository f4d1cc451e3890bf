"""Reads meter files for the command line, case files and the portal alike. Start at `meterfile.MeterFile`."""
