"""MVP Explorer, the app over the library `mvp_core`. This module must import nothing heavy."""
