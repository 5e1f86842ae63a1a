"""Between what people type into forms and the documents that the service takes."""
