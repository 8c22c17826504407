"""`route --risk` spends some extra driving on lowering the risk of lateness."""
