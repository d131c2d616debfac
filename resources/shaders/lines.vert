#version 330 core
layout(location = 0) in vec3 start;
layout(location = 1) in vec3 end;
layout(location = 2) in vec4 corner;  // Which end, which side, the length so far, and opacity.
uniform mat4 view, model;
uniform vec2 screen;
uniform vec3 look;  // Opacity, half the width in pixels, and the period of the dashes.
noperspective out vec2 offset;  // Pixels along and across the segment.
flat out float span;
out vec2 extra;

const float NEAREST = 1e-3;

void main() {
    vec4 a = view * (model * vec4(start, 1.0));
    vec4 b = view * (model * vec4(end, 1.0));
    if (a.w < NEAREST && b.w > NEAREST) a = mix(a, b, (NEAREST - a.w) / (b.w - a.w));
    if (b.w < NEAREST && a.w > NEAREST) b = mix(b, a, (NEAREST - b.w) / (a.w - b.w));
    vec2 run = (b.xy / b.w - a.xy / a.w) * screen / 2.0;
    span = length(run);
    vec2 along = span > 1e-4 ? run / span : vec2(1.0, 0.0);
    vec2 push = vec2(2.0 * corner.x - 1.0, corner.y) * (look.y + 1.0);
    offset = push + vec2(corner.x * span, 0.0);
    extra = corner.zw;
    gl_Position = corner.x < 0.5 ? a : b;
    gl_Position.xy += (push.x * along + push.y * vec2(-along.y, along.x)) * 2.0 / screen * gl_Position.w;
}
