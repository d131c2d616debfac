#version 330 core
layout(location = 0) in vec3 position;
uniform mat4 view, model;
out vec2 place;

void main() {
    place = vec2(position.x, 1.0 - position.y);
    gl_Position = view * (model * vec4(position, 1.0));
}
