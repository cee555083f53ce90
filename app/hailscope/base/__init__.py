"""What every layer needs: errors, translation, resources, stored files and adaptable parameters."""
