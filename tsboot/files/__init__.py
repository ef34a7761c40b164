"""Reading tables and audio as people really have them, and writing results safely."""
