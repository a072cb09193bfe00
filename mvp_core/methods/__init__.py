"""One online conformal method per file, all behind `OnlineMethod`."""
