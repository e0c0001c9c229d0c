"""One reader for every table that people bring: files of any dialect, and the clipboard."""
