"""A railway the size of Britain's, for measuring speed."""
