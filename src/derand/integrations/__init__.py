"""NetworkX, Matplotlib and Dask. Each is imported only when it is used."""
