"""Pure functions from model values to components, figures and sentences."""
