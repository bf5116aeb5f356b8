"""Reading the text of an identity into its syntax."""
