"""Keep a vehicle on an elliptical orbit around a moving convoy."""
