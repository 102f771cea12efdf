"""What happens to every request, whatever it is for. Start with `requests.py`, which checks it."""
