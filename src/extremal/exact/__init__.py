"""Numbers in and out, and exact linear algebra."""
