import grimp
import networkx


def test_no_module_imports_itself_by_way_of_others():
    """import-linter compares the modules of a folder, and so misses a circle through its `__init__`."""
    graph = grimp.build_graph("greenroute", cache_dir=None)
    imports = networkx.DiGraph(
        {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    )
    assert [circle for circle in networkx.strongly_connected_components(imports) if len(circle) > 1] == []
