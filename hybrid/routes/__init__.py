"""Methods that choose among whole routes: set partitioning, column generation, and listing every route."""
