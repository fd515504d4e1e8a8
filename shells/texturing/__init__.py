"""From a record and a form to a specimen's texture and texture coordinates."""
