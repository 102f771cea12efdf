"""What the dashboard shows: pure functions from model values to components, figures and text.

Start with `page.py`, which builds the frame in the current language. `tabs/` has a package for each
tab, `top_bar/` the controls above them, and `components/` the pieces that they share.
"""
