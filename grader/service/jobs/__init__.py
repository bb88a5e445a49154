"""Work in the background. The database holds the jobs; a broker only announces their ids."""
