"""The routes of the pages, a module for each subject. They call the service code of the API."""
