"""What a document says, as plain blocks: the one source for the PDF, the DCC and the web page."""
