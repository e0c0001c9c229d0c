"""Every kind of object, parameter and variable, declared once."""
