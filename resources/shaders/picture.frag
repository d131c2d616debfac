#version 330 core
in vec2 place;
uniform sampler2D image;
uniform vec3 look;
out vec4 fragment;

void main() {
    fragment = texture(image, place) * look.x;
}
