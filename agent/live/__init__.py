"""The live driver, and a sitting at the speller from opening the window to closing it."""
