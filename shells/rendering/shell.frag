// The studio's light on a shell. Vectors are in view space: x right, y up, z towards the camera.
// actors.py declares the uniform `mark` and the lamps of studio.py, and puts surface.frag first.

in vec4 skyV;   // mean open direction, and the fraction of the sky that is open
in vec2 lightV; // fraction of the key light (negative if not baked), and of the room's light

const vec3 WARM = vec3(1.0, 0.8, 0.58);  // light that has passed through shell

// The mirror image of a softbox, blurred by the surface and brightest at its middle.
float glare(vec3 mirrored, Lamp lamp, float blur) {
    vec3 local = mirrored * lamp.axes;
    vec2 angle = 2.0 * local.xy / max(1.0 + local.z, 1e-3);
    vec2 inside = smoothstep(-blur, blur, lamp.size - angle) - smoothstep(-blur, blur, -lamp.size - angle);
    vec2 centred = angle / (lamp.size + blur);
    return lamp.glare * inside.x * inside.y * exp2(-1.5 * dot(centred, centred));
}

// How much of a lamp shows through the cone of open sky.
float through(vec3 towards, vec3 opening, float open) {
    float rim = sqrt(max(1.0 - open, 0.0));
    float within = smoothstep(rim - 0.45, rim + 0.15, dot(towards, opening));
    return mix(within * smoothstep(0.0, 0.3, open), 1.0, smoothstep(0.6, 0.95, open));
}

// Shell scatters light a little way under its surface, which softens the edge of the shade.
float facing(vec3 normal, Lamp lamp) {
    float cosine = dot(normal, lamp.axes[2]), soft = max(0.3 - abs(cosine), 0.0);
    return max(cosine, 0.0) + soft * soft / 1.2;
}

vec3 shellColour(vec3 position, vec3 smoothNormal, vec3 eye) {
    // Multisampling evaluates a sliver of a triangle far outside it, so the inputs are clamped.
    vec4 finish = clamp(finishV, 0.0, 1.0);
    vec2 reached = min(lightV, 1.0);
    float nacre = finish.z, lining = finish.w;
    float open = clamp(skyV.w, 0.0, 1.0);
    vec3 opening = normalize(skyV.xyz + 1e-3 * smoothNormal);

    Texel texel = surfaceAt(position, smoothNormal, finish);
    vec3 albedo = texel.albedo, normal = texel.normal;
    float gloss = texel.gloss;

    float towardsEye = clamp(dot(normal, eye), 0.0, 1.0);
    float phase = 2.1 * towardsEye + texel.film + 0.6 * placeV.y;
    vec3 film = cos(6.2832 * (phase + vec3(0.0, 0.36, 0.25)));

    float key = reached.x < 0.0 ? through(KEY.axes[2], opening, open) : reached.x;
    float fill = through(FILL.axes[2], opening, open), rim = through(RIM.axes[2], opening, open);
    float room = open * reached.y;
    vec3 light = KEY.light * key * facing(normal, KEY)
        + FILL.light * fill * reached.y * facing(normal, FILL)
        + RIM.light * rim * facing(normal, RIM)
        + AMBIENT * room * (0.66 + 0.08 * normal.y + 0.36 * normal.z);

    // Light that has travelled inside the shell warms the side that faces away from the lamp.
    light += WARM * 0.045 * open * (1.0 - key * facing(normal, KEY));

    // In a hollow, light bounces from wall to wall and takes on their colour: a geometric series.
    // The lining is surrounded by more of itself, whereas a suture has pigment all around it.
    vec3 walls = mix(0.5 * albedo + 0.1, 0.86 * albedo, lining);
    vec3 kept = walls * (1.0 - open) * mix(WARM, vec3(1.0), 0.6 + 0.4 * open);
    light += (0.74 * open + 0.012) * kept / (1.0 - kept);
    light += WARM * (1.0 - open) * mix(0.02, 0.035, lining);

    vec3 mirrored = reflect(-eye, normal);
    float blur = 0.055 + 2.145 * pow(clamp(texel.roughness - 0.1, 1e-6, 0.6), 1.308);  // in radians
    float fresnel = 0.045 + 0.5 * gloss * pow(1.0 - towardsEye, 5.0);
    float images = key * glare(mirrored, KEY, blur) + fill * glare(mirrored, FILL, blur)
        + rim * glare(mirrored, RIM, blur) + room * AMBIENT * (0.45 + 0.3 * mirrored.y);
    vec3 sheen = vec3(fresnel * images * mix(0.06, 1.0, gloss));
    sheen *= smoothstep(0.08, 0.45, open);
    // Nacre is half metal: a blurred mirror of the lamps, or in a hollow of the bright opening.
    float pearl = 0.035 * (key * glare(mirrored, KEY, 0.7) + 2.0 * fill * glare(mirrored, FILL, 0.7))
        + 1.3 * sqrt(open) * (1.0 - 0.85 * open) * pow(max(dot(mirrored, opening), 0.0), 4.0);
    sheen += nacre * pearl * (vec3(0.92, 0.98, 1.06) + 0.2 * film);

    // A shoulder like film's keeps hue, and lets a highlight show even on white.
    vec3 colour = albedo * light * (1.0 + nacre * (0.05 * film - 0.12 - 0.3 * open));
    colour *= 1.0 - 0.3 * pow(1.0 - towardsEye, 2.0);  // at a slant, less light gets out again
    float peak = max(colour.r, max(colour.g, colour.b)), over = max(peak - 0.72, 0.0);
    colour *= (peak - over + over / (1.0 + over / 0.36)) / peak;
    colour = sqrt(1.0 - (1.0 - min(colour, 1.0)) * exp(-1.5 * sheen));
    // A film may draw a line, of the colour mark.rgb, where growth exceeds mark.w.
    return mix(colour, mark.rgb, step(mark.w, placeV.x) * (1.0 - lining));
}
