"""Result tables, and the figures that are derived from them."""
