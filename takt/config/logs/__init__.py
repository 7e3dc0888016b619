"""One log format for every process, with secrets and phone numbers taken out. It works before Django is set up."""
