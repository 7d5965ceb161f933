"""The facilitator's screens, and an expert's phone."""
