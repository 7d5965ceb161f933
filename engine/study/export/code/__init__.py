"""The priors as code for other tools: one plan, and one writer for each tool."""
