"""The card beside the panes, which says why the selected storm is severe, or not."""
