"""The 3D view: layers describe a drawing, and one renderer paints it with OpenGL."""
