"""The search lowers risk within a budget by ruin and recreate, with annealing."""
