#version 330 core
in vec3 facing;
flat in vec3 colour;
uniform vec3 look;  // Opacity, whether it is lit, and whether it is a shell.
out vec4 fragment;

const vec3 KEY = vec3(-0.42, 0.66, 0.62);
const vec3 FILL = vec3(0.75, -0.1, 0.65);
const vec3 GLINT = vec3(-0.233, 0.367, 0.9);

void main() {
    vec3 n = facing * inversesqrt(dot(facing, facing) + 1e-12);
    n = look.z > 0.5 && n.z < 0.0 ? -n : n;
    float edge = 1.0 - abs(n.z);
    float light = 0.47 + 0.07 * n.y + 0.52 * max(dot(n, KEY), 0.0) + 0.16 * max(dot(n, FILL), 0.0);
    float glint = max(dot(n, GLINT), 0.0);
    glint *= glint; glint *= glint; glint *= glint; glint *= glint; glint *= glint;
    vec3 lit = colour * light * (1.0 - 0.3 * edge * edge * edge) + 0.17 * glint;
    float alpha = min(look.x * mix(1.0, 0.55 + 2.0 * edge * edge, look.z), 1.0);
    fragment = vec4(min(mix(colour, lit, look.y), 1.0) * alpha, alpha);
}
