"""The verdict on one step of a document: the views of it that are fair, and the evidence against it."""
