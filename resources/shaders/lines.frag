#version 330 core
noperspective in vec2 offset;
flat in float span;
in vec2 extra;
uniform vec3 look;
uniform vec3 colours[1];
out vec4 fragment;

void main() {
    float beyond = max(max(-offset.x, offset.x - span), 0.0);
    float cover = clamp(look.y + 0.5 - length(vec2(beyond, offset.y)), 0.0, 1.0);
    // Round ends would double up along a faint or dashed path, and fill its gaps.
    if (beyond > 0.0 && (look.z > 0.0 || look.x < 1.0)) cover = 0.0;
    if (look.z > 0.0 && fract(extra.x / look.z) > 0.6) cover = 0.0;
    float alpha = cover * look.x * extra.y;
    fragment = vec4(colours[0] * alpha, alpha);
}
