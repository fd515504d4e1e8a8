// The light that comes from all round: the studio's walls, or a panorama. In view space.

#ifdef TO_PANORAMA

// The texture holds the maps of panorama.py, one below the other.
vec3 fromMap(vec3 direction, float map) {
    vec3 d = TO_PANORAMA * direction;
    float down = clamp(acos(clamp(d.y, -1.0, 1.0)) / 3.14159, 0.5 / MAP_ROWS, 1.0 - 0.5 / MAP_ROWS);
    vec2 uv = vec2(atan(d.x, -d.z) / 6.28319, (map + down) / (BLURS.z + 1.0));
    return ROOM * textureLod(panorama, uv, 0.0).rgb;
}

vec3 roomOnMatt(vec3 normal) { return fromMap(normal, BLURS.z); }

vec3 roomInMirror(vec3 mirrored, float blur) {
    float map = clamp(log2(blur / BLURS.x) / log2(BLURS.y), 0.0, BLURS.z - 1.001);
    return mix(fromMap(mirrored, floor(map)), fromMap(mirrored, floor(map) + 1.0), fract(map));
}

#else

vec3 roomOnMatt(vec3 normal) { return ROOM * (1.0 + ROOM_SLOPE * normal * 2.0 / 3.0); }

vec3 roomInMirror(vec3 mirrored, float blur) { return ROOM * (1.0 + ROOM_SLOPE * mirrored); }

#endif
