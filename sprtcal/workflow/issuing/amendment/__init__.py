"""What an amendment keeps, where its changes come from, and which other records it bears on."""
