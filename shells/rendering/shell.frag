// The light on a shell. Vectors are in view space: x right, y up, z towards the camera.
// shader.py puts surface.frag and room.frag first, and defines what the lighting decides.

in vec4 skyV;   // mean open direction, and the fraction of the sky that is open
in vec4 lightV; // fractions of the first three beams (negative if not baked), and of the room

const vec3 WARM = vec3(1.0, 0.8, 0.52);  // light that has passed through shell
const float PEARL_BLUR = 0.36;           // in radians; the plates of nacre lie a little askew
const vec3 OUTER_LIP = vec3(-0.55, 0.1, 0.83);  // square to the plane in which a callus sees it

struct Beam { mat3 axes; float radius; vec3 light; bool inPanorama; };

// A point of the surface, and the light that it has gathered so far.
struct Spot {
    vec3 normal, mirrored, opening;
    float open, blur, uncrowded, unshaded;
    vec3 matt, images, pearl;
};

// A blurred image that keeps its energy, at a squared distance from its middle.
float halo(float apart, float width) {
    float spread = apart + width;
    return width / (spread * spread);
}

// The mirror image of a lamp of unit strength: its uneven face, as in lamps.py, and a faint skirt.
float glare(vec3 mirrored, Beam beam, float blur) {
    vec3 local = mirrored * beam.axes;
    float apart = 2.0 - 2.0 * local.z, width = beam.radius * beam.radius + blur * blur;
    float sharp = beam.radius * beam.radius / width;
    vec2 p = local.xy / beam.radius;
    float uneven = sin(4.6 * p.y + 1.9 * p.x + 1.0) * sin(3.7 * p.x - 1.3 * p.y + 0.6);
    float face = 1.0 + sharp * sharp * clamp(2.0 * uneven, -0.95, 0.95);
    float disc = 1.0 - smoothstep(0.7 * sharp - 0.7, 2.6 - 1.3 * sharp, apart / width);
    return 0.8 * face * disc / width + 0.2 * halo(apart, width);
}

// How much of a lamp shows through the cone of open sky.
float through(vec3 towards, vec3 opening, float open) {
    float rim = sqrt(max(1.0 - open, 0.0));
    float within = smoothstep(rim - 0.45, rim + 0.15, dot(towards, opening));
    return mix(within * smoothstep(0.0, 0.3, open), 1.0, smoothstep(0.6, 0.95, open));
}

void shine(inout Spot spot, Beam beam, float reached) {
    vec3 towards = beam.axes[2];
    if (reached < 0.0) {
        // What the camera sees, a lamp beside the camera reaches too, unless it lies very deep.
        float beside = smoothstep(0.8, 0.93, towards.z) * smoothstep(0.0, 0.45, spot.open);
        reached = max(through(towards, spot.opening, spot.open), beside) * spot.uncrowded;
    }
    // Shell scatters light a little way under its surface, which softens the edge of the shade.
    float cosine = dot(spot.normal, towards), soft = max(0.3 - abs(cosine), 0.0);
    vec3 light = beam.light * reached;
    spot.matt += light * (max(cosine, 0.0) + WARM * soft * soft / 1.2);
    light *= smoothstep(0.0, 0.15, cosine);
    if (beam.inPanorama) {
        // Its image is in the panorama's, from which a shadow takes it.
        float width = beam.radius * beam.radius + spot.blur * spot.blur;
        float near = 1.0 - smoothstep(3.0, 8.0, (2.0 - 2.0 * dot(spot.mirrored, towards)) / width);
        spot.unshaded *= mix(1.0, reached, near);
    } else {
        spot.images += light * glare(spot.mirrored, beam, spot.blur);
    }
#ifdef NACRE
    float apart = 2.0 - 2.0 * dot(spot.mirrored, towards);
    spot.pearl += light * halo(apart, beam.radius * beam.radius + PEARL_BLUR * PEARL_BLUR);
#endif
}

vec3 shellColour(vec3 position, vec3 smoothNormal, vec3 eye) {
    // Multisampling evaluates a sliver of a triangle far outside it, so the inputs are clamped.
    vec4 finish = clamp(finishV, 0.0, 1.0), reached = min(lightV, 1.0);
    float lining = finish.w, open = clamp(skyV.w, 0.0, 1.0), room = open * reached.w;
    vec3 opening = normalize(skyV.xyz + 1e-3 * smoothNormal);

    Texel texel = surfaceAt(position, smoothNormal, finish);
    vec3 albedo = texel.albedo, normal = texel.normal, mirrored = reflect(-eye, normal);
    float towardsEye = clamp(dot(normal, eye), 0.0, 1.0);
    float blur = 0.01 + 1.8 * texel.roughness * texel.roughness;  // in radians

    vec3 none = vec3(0.0);
    Spot spot = Spot(normal, mirrored, opening, open, blur, 0.4 + 0.6 * reached.w, 1.0, none, none, none);
    EACH_BEAM
    vec3 light = spot.matt + room * roomOnMatt(normalize(normal + (1.0 - open) * opening));
#ifdef FLOOR
    light += OFF_FLOOR * open * spot.uncrowded * (0.5 - 0.5 * dot(normal, FLOOR));
#endif

    // Light that has travelled inside the shell comes out in the shade, steeped in its colour.
    vec3 hue = max(albedo / max(albedo.r, max(albedo.g, albedo.b)), 0.55) * vec3(1.0, 0.95, 0.88);
    float shade = 1.0 - min(dot(light, vec3(0.45)) / BRIGHTEST, 1.0);
    light *= mix(vec3(1.0), hue, 0.55 * shade);
    light += IN_HOLLOWS * WARM * hue * 0.06 * shade * mix(open, sqrt(open), lining);
    // Enamel is milky, and carries the light that falls beside it well into its own shade.
    float enamel = lining * smoothstep(0.25, 0.6, open) * reached.w;
    light += IN_HOLLOWS * hue * 0.13 * shade * enamel;

    // In a hollow, light bounces from wall to wall and takes on their colour: a geometric series.
    // The lining is surrounded by more of itself, whereas a suture has pigment all around it.
    vec3 walls = mix(0.5 * albedo + 0.05, 0.92 * albedo, lining);
    vec3 kept = walls * (1.0 - open) * mix(WARM, vec3(1.0), 0.55 + 0.45 * open);
    vec3 bounced = IN_HOLLOWS * (0.4 * room * smoothstep(-0.08, 0.42, open) + 0.003) * kept / (1.0 - kept);
    // Most of it comes to the wall that faces the strongest lamp.
    light += bounced * (0.75 + 0.75 * max(dot(smoothNormal, KEY.axes[2]), -0.3));

    // A glaze mirrors the room where it faces the opening, and elsewhere the shell's own walls.
    float rim = sqrt(1.0 - open), outward = smoothstep(-0.08 - blur, 0.08 + blur, dot(mirrored, opening) - rim);
    vec3 inside = 2.0 * bounced * albedo * (1.0 - outward);
    vec3 around = inside + outward * reached.w * spot.unshaded * roomInMirror(mirrored, blur);
    // A lamp's light also glances off one wall of a throat on to the next, and glints there at a
    // slant where the lamp itself could not.
    vec3 glancing = normalize(normalize(smoothNormal + 1.7 * eye) + 1.3 * (normal - smoothNormal));
    float throat = lining * (1.0 - smoothstep(0.5, 0.8, open)) * reached.w;
    vec3 off = glancing - normalize(KEY.axes[2] * vec3(1.4, 0.5, 1.0) + vec3(0.0, 0.0, 1.0));
    spot.images *= smoothstep(0.15, 0.45, open);
    spot.images += throat * KEY.light * 0.045 * halo(dot(off, off), 0.0005 + 0.07 * blur * blur);
    // A callus faces away from the lamps, and mirrors the lit outer lip: a long, bright arc.
    float beside = dot(mirrored, OUTER_LIP), arc = 0.012 + blur * blur;
    spot.images += enamel * KEY.light * 0.45 * sqrt(arc) * halo(beside * beside, arc)
        * smoothstep(0.1, 0.5, mirrored.x) * smoothstep(0.15, -0.25, mirrored.y);
    float fresnel = 0.05 + 0.5 * texel.gloss * pow(1.0 - towardsEye, 5.0);
    vec3 sheen = fresnel * mix(0.06, 1.0, texel.gloss) * (spot.images + around);
    sheen *= smoothstep(0.08, 0.3, open);  // the depth of a throat stays dark

    // At a slant, less light gets out again.
    vec3 colour = albedo * light * (1.0 - 0.18 * (1.0 - towardsEye) * (1.0 - towardsEye));
#ifdef NACRE
    // Nacre is half metal. Its plates interfere, and tint what it mirrors; nacre.py is the twin.
    float waves = 0.22 * sin(9.0 * placeV.x + 2.0 * sin(17.0 * placeV.y)) + 0.1 * sin(31.0 * placeV.x + 23.0 * placeV.y);
    vec3 film = cos(6.2832 * (2.0 * (1.0 - towardsEye) + waves + 1.2 * texel.film + vec3(0.0, 0.4, 0.17)));
    vec3 tint = 1.0 + vec3(0.2, 0.1, 0.16) * film * (0.55 + open * open);
    vec3 blurred = inside + outward * reached.w * roomOnMatt(mirrored);
    // Light is mirrored from wall to wall with little loss, and shows as bright and dark sweeps.
    float sweep = 0.5 + 0.5 * sin(4.2 * mirrored.x - 2.6 * mirrored.y + 2.2);
    vec3 relayed = IN_HOLLOWS * 1.15 * smoothstep(0.05, 0.6, open) * (1.0 - open) * reached.w * vec3(0.27 + sweep * sweep);
    vec3 pearl = tint * (0.65 * spot.pearl + 1.2 * relayed) + sqrt(tint) * 0.35 * blurred
        + 0.3 * bounced + 0.12 * light;
    colour = mix(colour, sqrt(albedo) * pearl, 0.9 * finish.z);
#endif
    // A shoulder like film's lets a highlight show even on white; `shoulder` in lamps.py agrees.
    vec3 over = max(colour - 0.7, 0.0);
    colour += over / (1.0 + over / 0.36) - over;
    colour = sqrt(1.0 - (1.0 - clamp(colour, 0.0, 1.0)) * exp(-1.5 * sheen));
    // A film may draw a line, of the colour mark.rgb, where growth exceeds mark.w.
    return mix(colour, mark.rgb, step(mark.w, placeV.x) * (1.0 - lining));
}
