#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float shade;
uniform mat4 view, model;
uniform mat3 eye;
uniform vec3 colours[4];
uniform vec4 cut;
out vec3 facing;
flat out vec3 colour;

void main() {
    vec4 world = model * vec4(position, 1.0);
    // The cofactor matrix carries normals through any scaling, even one that flattens.
    mat3 m = mat3(model);
    vec3 turned = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * normal;
    facing = eye * turned / max(length(turned), 1e-30);
    colour = colours[int(shade + 0.5)];
    gl_ClipDistance[0] = -dot(cut, world);
    gl_Position = view * world;
}
