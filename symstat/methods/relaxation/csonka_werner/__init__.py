"""The procedure of Csonka and Werner."""
