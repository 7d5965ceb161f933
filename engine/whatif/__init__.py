"""What a wrong assumption costs, and which assumption is safest."""
