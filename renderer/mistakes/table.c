/* Every mistake that a diagnosis can name. A message says what the image shows, and then what to
 * change. P is the hit, N its normal, D the ray's direction, and L and V lead to the light and to
 * the viewer. */
#include "renderer/mistakes/variant.h"

#define SWAPPED "; write red, green, blue in that order."
#define GAMMA_MISSING                                                                            \
    "Your midtones are too dark, as if gamma encoding were left out; raise each channel to the " \
    "power 1/2.2, or apply the sRGB curve, before storing it."
#define ORDER                                                                                      \
    "Your transforms act in the reverse order; multiply each new matrix on the right (M = M·T), " \
    "so that the last and innermost one acts on the object first."
#define OFFSET "; use a much smaller offset, such as 0.001."
#define SHADOW_OFFSET "Your shadow rays start about {} from the surface, along the normal" OFFSET
#define CARRIES_OVER                                                                               \
    "Once one light is blocked, all the later lights are dark too; reset your shadow flag inside " \
    "the loop over the lights, and use continue, not break."
#define NORMALS                                                                                 \
    "; find the normal in the object's own space, multiply it by the inverse transpose of the " \
    "object's matrix, and normalise it."
#define HALFWAY "; normalise L and V first, and then take H = unit(L + V)."
#define LONG_DIRECTION                                                                            \
    "Your directional light is used with the length that the scene file gives it; normalise its " \
    "direction."
#define NEGATIVE_HIGHLIGHT                                                                     \
    "Your highlight term raises a negative cosine to the shininess, which adds or takes away " \
    "light; use pow(max(0, cosine), shininess)."
#define NEGATIVE_DIFFUSE "A light behind a surface takes light away in your image; use max(0, N·L)."
#define PENUMBRA                                                                                         \
    "; with x = (angle − inner)/(outer − inner), in angles, the light is multiplied by 1 − (3x² " \
    "− "                                                                                               \
    "2x³)."
#define WEIGHT "; add the reflected colour once, times the material's reflective colour kr."
#define BLEND "; the diffuse coefficient is blend·texel + (1 − blend)·kd·colour."
#define NO_TEXTURE                                                                                \
    "Your image has no textures; find (u, v) at the hit, read that texel, and blend it into the " \
    "diffuse colour."
#define DEBUG "Your image shows normals as colours; write the lighting equation's result instead."

const Hypothesis hypotheses[] = {
    {"flipped_vertically", STAGE_FILE,
     "Your image is upside down; row 0 is the top, so y on the screen runs against the camera's "
     "up.",
     .distort = DISTORT_FLIP_ROWS},
    {"flipped_horizontally", STAGE_FILE,
     "Your image is mirrored left to right; the camera's right is forward × up, in that order.",
     .distort = DISTORT_FLIP_COLUMNS},
    {"channels_swapped", STAGE_FILE, "Your red and blue channels are swapped (BGR)" SWAPPED,
     .distort = DISTORT_CHANNELS, .argument = 321},
    {"channels_swapped", STAGE_FILE, "Your red and green channels are swapped" SWAPPED,
     .distort = DISTORT_CHANNELS, .argument = 213},
    {"channels_swapped", STAGE_FILE, "Your green and blue channels are swapped" SWAPPED,
     .distort = DISTORT_CHANNELS, .argument = 132},
    {"channels_swapped", STAGE_FILE, "Your channels are in the order green, blue, red" SWAPPED,
     .distort = DISTORT_CHANNELS, .argument = 231},
    {"channels_swapped", STAGE_FILE, "Your channels are in the order blue, red, green" SWAPPED,
     .distort = DISTORT_CHANNELS, .argument = 312},
    {"gamma_applied", STAGE_FILE, "Your image is too bright by a gamma of 2.2; remove that step.",
     .distort = DISTORT_ENCODE, .argument = 2.2},
    {"gamma_applied", STAGE_FILE,
     "Your image is too bright by one sRGB encoding; remove that step.", .distort = DISTORT_ENCODE,
     .argument = ENCODING_SRGB},
    {"gamma_applied", STAGE_FILE,
     "Your image is too bright by a square root (gamma 2); remove that step.",
     .distort = DISTORT_ENCODE, .argument = 2},
    {"gamma_missing", STAGE_FILE, GAMMA_MISSING, .distort = DISTORT_DECODE,
     .argument = ENCODING_SRGB},
    {"gamma_missing", STAGE_FILE, GAMMA_MISSING, .distort = DISTORT_DECODE, .argument = 2.2},
    {"gamma_missing", STAGE_FILE,
     "Your midtones are too dark, as if a gamma of 2 were left out; store each channel's square "
     "root.",
     .distort = DISTORT_DECODE, .argument = 2},

    /* The camera, and where things are. */
    {"fov_axis", STAGE_OUTLINE,
     "Your field of view spans the image's width, but this scene's spans its height.",
     .edit = use_fov_axis, .argument = FOV_HORIZONTAL},
    {"fov_axis", STAGE_OUTLINE,
     "Your field of view spans the image's height, but this scene's spans its width.",
     .edit = use_fov_axis, .argument = FOV_VERTICAL},
    {"fov_half_angle", STAGE_OUTLINE,
     "Your view is twice the angle that it should be; fov is the whole angle, so use tan(fov/2).",
     .edit = scale_fov, .argument = 2},
    {"fov_half_angle", STAGE_OUTLINE,
     "Your view is half the angle that it should be; halve fov only once.", .edit = scale_fov,
     .argument = 0.5},
    {"fov_half_angle", STAGE_OUTLINE,
     "Your view plane is half its size; it runs from −tan(fov/2) to +tan(fov/2), not from −½ to +½ "
     "of that.",
     .edit = scale_view_plane, .argument = 0.5},
    {"fov_half_angle", STAGE_OUTLINE,
     "Your view plane is twice its size; it runs from −tan(fov/2) to +tan(fov/2).",
     .edit = scale_view_plane, .argument = 2},
    {"fov_times_aspect", STAGE_OUTLINE,
     "Your view has the wrong width, because the aspect ratio multiplies the angle; the view "
     "plane's half-width is aspect·tan(fovy/2), not tan(aspect·fovy/2).",
     .edit = multiply_fov_by_aspect},
    {"fov_in_degrees", STAGE_OUTLINE,
     "Your field of view goes into tan() in degrees; multiply it by π/180 first.",
     .edit = take_degrees_as_radians},
    {"wrong_aspect", STAGE_OUTLINE,
     "Your view plane is square, so the picture is stretched; multiply its width by width/height, "
     "and divide those as floats, not as whole numbers.",
     .edit = raise_aspect, .argument = 0},
    {"wrong_aspect", STAGE_OUTLINE,
     "Your aspect ratio is upside down, so the picture is stretched; it is width/height.",
     .edit = raise_aspect, .argument = -1},
    {"eye_minus_center", STAGE_OUTLINE,
     "Your rays start at eye − center, so the camera stands in the wrong place; start them at the "
     "eye, and use eye − center only for the camera's axes.",
     .edit = subtract_center},
    {"up_not_perpendicular", STAGE_OUTLINE,
     "Your camera uses the scene's up vector as it is; take right = unit(forward × up), and then "
     "make up again as right × forward.",
     .edit = keep_given_up},
    {"shifted", STAGE_OUTLINE,
     "Your picture lies {}; send each ray through its pixel's centre, (x + 0.5, y + 0.5), and "
     "write y from the bottom as row height − 1 − y.",
     .unknown = UNKNOWN_SHIFT, .edit = shift_picture},
    {"transforms_ignored", STAGE_OUTLINE,
     "Your objects are drawn without their transforms; take each ray into the object's own space "
     "with the inverse of its matrix, and intersect it there.",
     .place = place_nowhere},
    {"transform_order", STAGE_OUTLINE, ORDER, .place = place_all_reversed},
    {"transform_order", STAGE_OUTLINE, ORDER, .place = place_steps_reversed},
    {"transform_order", STAGE_OUTLINE, ORDER, .place = place_groups_reversed},
    {"wrong_rotation", STAGE_OUTLINE,
     "Your rotations turn the wrong way; check whether your rotation matrix is transposed.",
     .place = place_turned_back},
    {"wrong_rotation", STAGE_OUTLINE,
     "Your rotations take degrees for radians; multiply each angle by π/180.",
     .place = place_in_radians},
    {"missing_object", STAGE_OUTLINE,
     "Your image lacks {}; check that it is read, and that rays can hit it.",
     .unknown = UNKNOWN_OBJECT, .edit = drop_object},
    {"missing_object", STAGE_OUTLINE,
     "Your image lacks every {}; check that this shape is read, and that rays can hit it.",
     .unknown = UNKNOWN_SHAPE, .edit = drop_shape, .part = 1},
    {"missing_object", STAGE_OUTLINE,
     "Your image has only the first {}; look for an array of fixed size, or a loop that stops "
     "early.",
     .unknown = UNKNOWN_COUNT, .edit = drop_after},
    {"anti_aliased", STAGE_OUTLINE,
     "Your image is anti-aliased, and this scene asks for one ray through the centre of each "
     "pixel.",
     .edit = supersample, .argument = 9},

    /* Shadows. */
    {"missing_shadows", STAGE_SHADOWS,
     "Your image has no shadows; send a ray to each light, and leave that light out if something "
     "lies in between.",
     .edit = drop_shadows, .argument = ANY_LIGHT},
    {"directional_unshadowed", STAGE_SHADOWS,
     "Your directional lights cast no shadows; send a shadow ray against the light's direction, "
     "with no limit on its length.",
     .edit = drop_shadows, .argument = LIGHT_DIRECTIONAL},
    {"missing_shadows", STAGE_SHADOWS,
     "Your point lights cast no shadows; send a ray to each, and leave that light out if something "
     "lies in between.",
     .edit = drop_shadows, .argument = LIGHT_POINT},
    {"missing_shadows", STAGE_SHADOWS,
     "Your spot lights cast no shadows; send a ray to each, and leave that light out if something "
     "lies in between.",
     .edit = drop_shadows, .argument = LIGHT_SPOT},
    {"shadow_past_light", STAGE_SHADOWS,
     "Objects behind a light cast shadows in your image; count a blocker only if it is nearer than "
     "the light.",
     .formulas = SHADOW_ENDLESS},
    {"shadow_distance_unnormalized", STAGE_SHADOWS,
     "Your shadow rays count blockers out to the square of the light's distance; normalise "
     "light − P before you compare t with that distance.",
     .formulas = SHADOW_TO_SQUARE},
    {"shadow_limited_by_hit", STAGE_SHADOWS,
     "Your shadow rays miss blockers that are farther away than the incoming ray's t; give each "
     "shadow ray a limit of its own, the distance to the light.",
     .formulas = SHADOW_TO_HIT},
    {"shadow_carries_over", STAGE_SHADOWS, CARRIES_OVER, .formulas = SHADOW_CARRIES_OVER},
    {"shadow_carries_over", STAGE_SHADOWS, CARRIES_OVER, .formulas = SHADOW_CARRIES_OVER,
     .edit = put_kind_first, .argument = LIGHT_DIRECTIONAL},
    {"shadow_carries_over", STAGE_SHADOWS, CARRIES_OVER, .formulas = SHADOW_CARRIES_OVER,
     .edit = put_kind_first, .argument = LIGHT_POINT},
    {"no_self_shadow", STAGE_SHADOWS,
     "Your highlights show on surfaces that face away from the light; add a light only where "
     "N·L > 0, and let an object shadow itself.",
     .formulas = SHADOW_SKIPS_SELF | LIT_FROM_BEHIND},
    {"spot_shadow_direction", STAGE_SHADOWS,
     "Your spot lights' shadow rays run against the spot's axis; send them from P to the light's "
     "position, as for a point light.",
     .formulas = SHADOW_AGAINST_AXIS},
    {"offset_too_large", STAGE_SHADOWS, SHADOW_OFFSET, .unknown = UNKNOWN_LENGTH,
     .edit = offset_shadows, .formulas = SHADOW_ALONG_NORMAL},
    {"offset_too_large", STAGE_SHADOWS, SHADOW_OFFSET, .unknown = UNKNOWN_LENGTH,
     .edit = offset_shadows, .formulas = SHADOW_MOVED_ASIDE},
    {"offset_too_large", STAGE_SHADOWS,
     "Your shadow rays start about {} along their way to the light" OFFSET,
     .unknown = UNKNOWN_LENGTH, .edit = offset_shadows, .formulas = SHADOW_ALONG_RAY},
    {"shadow_acne", STAGE_SHADOWS,
     "Your lit surfaces have dark speckles, because shadow rays hit the surface that they leave; "
     "start each a little way along the normal, or ignore hits nearer than a small epsilon.",
     .unknown = UNKNOWN_SPECKLES, .edit = block_lights},
    {"shadowed_ambient", STAGE_SHADOWS,
     "Your shadows take away the ambient term too; add ka·Ia at every hit, in shadow or not.",
     .formulas = SHADOW_DARKENS_AMBIENT},

    /* The lights. */
    {"positional_lights", STAGE_SHADING,
     "Your image has the point and spot lights too, which this assignment leaves out.",
     .edit = restore_positional_lights},
    {"missing_light", STAGE_SHADING,
     "{} adds nothing to your image; check that it is read, and summed with the rest.",
     .unknown = UNKNOWN_LIGHT, .edit = drop_light},
    {"missing_light", STAGE_SHADING,
     "Only the first light shows in your image; sum over all of them.", .edit = keep_one_light,
     .argument = false},
    {"missing_light", STAGE_SHADING,
     "Only the last light shows in your image; add each light's term to the sum (+=, not =).",
     .edit = keep_one_light, .argument = true},
    {"missing_attenuation", STAGE_SHADING,
     "Your lights do not fade with distance; multiply each by 1/(c + l·d + q·d²).",
     .edit = drop_attenuation},
    {"attenuation_inverted", STAGE_SHADING,
     "Your lights are multiplied by c + l·d + q·d²; divide by it instead.",
     .formulas = ATTENUATION_MULTIPLIES},
    {"attenuation_inverted", STAGE_SHADING,
     "Your lights grow brighter with distance; divide by c + l·d + q·d², and do not multiply.",
     .formulas = ATTENUATION_MULTIPLIES, .edit = unclamp_attenuation},
    {"attenuation_not_clamped", STAGE_SHADING,
     "Your lights are too bright close up; this scene asks for min(1, 1/(c + l·d + q·d²)).",
     .edit = unclamp_attenuation},
    {"directional_as_point", STAGE_SHADING,
     "Your directional lights shine from the origin, like point lights; a directional light has no "
     "position, and L is the opposite of its direction everywhere.",
     .edit = place_at_origin, .argument = 0},
    {"directional_as_point", STAGE_SHADING,
     "Your directional lights shine from a point, as if their vector were a position; L is the "
     "same everywhere, so do not subtract P from it.",
     .edit = place_at_origin, .argument = 1},
    {"light_direction_reversed", STAGE_SHADING,
     "Your directional lights shine from the opposite side; check the sign, since L must point "
     "from the surface towards the light.",
     .edit = reverse_direction, .argument = LIGHT_DIRECTIONAL},
    {"light_direction_reversed", STAGE_SHADING,
     "Your spot lights point backwards; measure the angle between the spot's direction and "
     "P − light, not light − P.",
     .edit = reverse_direction, .argument = LIGHT_SPOT},
    {"light_direction_unnormalized", STAGE_SHADING, LONG_DIRECTION,
     .formulas = DIFFUSE_LONG_L | HIGHLIGHT_LONG_L},
    {"light_direction_unnormalized", STAGE_SHADING, LONG_DIRECTION, .formulas = DIFFUSE_LONG_L},
    {"light_direction_unnormalized", STAGE_SHADING, LONG_DIRECTION, .formulas = HIGHLIGHT_LONG_L},
    {"spot_falloff", STAGE_SHADING, "Your spots fade by cosines" PENUMBRA,
     .formulas = SPOT_BY_COSINES},
    {"spot_falloff", STAGE_SHADING, "Your spots fade in a straight line, by cosines" PENUMBRA,
     .formulas = SPOT_BY_COSINES | SPOT_LINEAR},
    {"spot_falloff", STAGE_SHADING, "Your spots fade in a straight line" PENUMBRA,
     .formulas = SPOT_LINEAR},
    {"spot_falloff", STAGE_SHADING, "Your spots fade the wrong way round" PENUMBRA,
     .formulas = SPOT_BACKWARDS},
    {"spot_falloff", STAGE_SHADING, "Your spots end sharply at their outer angle" PENUMBRA,
     .edit = drop_penumbra, .argument = false},
    {"spot_falloff", STAGE_SHADING, "Your spots end sharply at their inner angle" PENUMBRA,
     .edit = drop_penumbra, .argument = true},

    /* The terms. */
    {"blinn_for_phong", STAGE_SHADING,
     "Your highlights use N·H, but this scene asks for R·V; mirror L about the normal and raise "
     "R·V to the shininess.",
     .edit = use_blinn},
    {"phong_for_blinn", STAGE_SHADING,
     "Your highlights use R·V, but this scene asks for N·H; take H = unit(L + V) and raise N·H to "
     "the shininess.",
     .edit = use_phong},
    {"missing_ambient", STAGE_SHADING,
     "Your image has no ambient term; add ka·Ia once at every hit, in shadow or not.",
     .edit = scale_ambient, .argument = 0},
    {"ambient_for_each_light", STAGE_SHADING,
     "Your ambient term is added once for each light; move it out of the loop over the lights.",
     .edit = add_ambient_for_each_light},
    {"missing_specular", STAGE_SHADING,
     "Your image has no highlights; add the specular term for each light that reaches the surface.",
     .edit = drop_highlights},
    {"half_vector_unnormalized", STAGE_SHADING,
     "Your half vector is unit((light − P) + (eye − P)), which leans towards the farther "
     "one" HALFWAY,
     .formulas = HALFWAY_LONG_L | HALFWAY_LONG_V},
    {"half_vector_unnormalized", STAGE_SHADING,
     "Your half vector is made from light − P at its full length" HALFWAY,
     .formulas = HALFWAY_LONG_L},
    {"half_vector_unnormalized", STAGE_SHADING,
     "Your half vector is made from eye − P at its full length" HALFWAY,
     .formulas = HALFWAY_LONG_V},
    {"half_vector_unnormalized", STAGE_SHADING,
     "Your half vector is (L + V)/2, which is too short; take H = unit(L + V).",
     .formulas = HALFWAY_NOT_UNIT},
    {"negative_cosine", STAGE_SHADING, NEGATIVE_HIGHLIGHT, .formulas = HIGHLIGHT_NEGATIVE},
    {"negative_cosine", STAGE_SHADING, NEGATIVE_HIGHLIGHT,
     .formulas = HIGHLIGHT_NEGATIVE | LIT_FROM_BEHIND},
    {"negative_cosine", STAGE_SHADING, NEGATIVE_DIFFUSE,
     .formulas = DIFFUSE_NEGATIVE | LIT_FROM_BEHIND, .part = 1},
    {"negative_cosine", STAGE_SHADING, NEGATIVE_DIFFUSE,
     .formulas = DIFFUSE_NEGATIVE | LIT_FROM_BEHIND | SHADOW_SKIPS_SELF, .part = 1},
    {"negative_cosine", STAGE_SHADING,
     "A light behind a surface still lights it in your image; use max(0, N·L), not |N·L|.",
     .formulas = DIFFUSE_ABSOLUTE | LIT_FROM_BEHIND, .part = 1},
    {"normals_not_inverse_transposed", STAGE_SHADING,
     "Your unevenly scaled objects are lit wrongly; transform normals by the inverse transpose of "
     "the matrix, then normalise them.",
     .edit = map_normals, .argument = NORMAL_AS_DIRECTION},
    {"normal_in_wrong_space", STAGE_SHADING, "Your normals stay in the object's own space" NORMALS,
     .edit = map_normals, .argument = NORMAL_IN_OBJECT},
    {"normal_in_wrong_space", STAGE_SHADING,
     "Your spheres' normals join a point in the world to a centre in the object" NORMALS,
     .edit = map_normals, .argument = NORMAL_FROM_OWN_CENTER},
    {"normal_in_wrong_space", STAGE_SHADING,
     "Your spheres' normals start from a point in the world and a centre in the object" NORMALS,
     .edit = map_normals, .argument = NORMAL_FROM_OWN_CENTER_TRANSFORMED},
    {"normal_in_wrong_space", STAGE_SHADING,
     "Your spheres' normals are found in the world, and then transformed again" NORMALS,
     .edit = map_normals, .argument = NORMAL_FROM_PLACED_CENTER_TRANSFORMED},
    {"normals_not_inverse_transposed", STAGE_SHADING,
     "Your normals are multiplied by the inverse, without the transpose" NORMALS,
     .edit = map_normals, .argument = NORMAL_BY_INVERSE},
    {"normals_not_inverse_transposed", STAGE_SHADING,
     "Your normals are multiplied by the transpose, without the inverse" NORMALS,
     .edit = map_normals, .argument = NORMAL_BY_TRANSPOSE},
    {"normal_unnormalized", STAGE_SHADING,
     "Your scaled objects are too bright or too dark; normalise each normal after you transform "
     "it.",
     .edit = map_normals, .argument = NORMAL_LEFT_LONG, .formulas = NORMAL_NOT_UNIT},
    {"view_reversed", STAGE_SHADING,
     "Your highlights take V along the ray; V points back towards the viewer, so V = −D.",
     .formulas = VIEW_REVERSED},
    {"debug_normals", STAGE_SHADING, DEBUG, .edit = show_normals, .argument = NORMAL_RIGHT},
    {"debug_normals", STAGE_SHADING, DEBUG, .edit = show_normals, .argument = NORMAL_IN_OBJECT},
    {"debug_normals", STAGE_SHADING, DEBUG, .edit = show_normals, .argument = NORMAL_RIGHT,
     .formulas = NORMALS_ABSOLUTE},
    {"debug_normals", STAGE_SHADING, DEBUG, .edit = show_normals, .argument = NORMAL_RIGHT,
     .formulas = NORMALS_UNSCALED},
    {"overflow_not_clamped", STAGE_SHADING,
     "Your brightest colours wrap around to dark ones; clamp each channel to 1 before making it a "
     "byte.",
     .edit = wrap_overflow, .argument = false},

    /* Textures. */
    {"missing_texture", STAGE_SHADING, NO_TEXTURE, .edit = drop_textures,
     .argument = TEXTURE_AS_BASE},
    {"missing_texture", STAGE_SHADING, NO_TEXTURE, .edit = drop_textures,
     .argument = TEXTURE_AS_BLACK},
    {"missing_texture", STAGE_SHADING, NO_TEXTURE, .edit = drop_textures,
     .argument = TEXTURE_AS_WHITE},
    {"texture_blend", STAGE_SHADING,
     "Your texels are multiplied by {}, probably by kd as well as by blend" BLEND,
     .unknown = UNKNOWN_FACTOR, .edit = scale_texels},
    {"texture_blend", STAGE_SHADING, "Your texels are multiplied by kd·colour" BLEND,
     .edit = blend_texels, .argument = BLEND_PRODUCT},
    {"texture_blend", STAGE_SHADING,
     "Your texels are multiplied by kd·colour before they are blended" BLEND, .edit = blend_texels,
     .argument = BLEND_PRODUCT_MIXED},
    {"texture_blend", STAGE_SHADING, "Your texels replace the diffuse colour" BLEND,
     .edit = blend_texels, .argument = BLEND_TEXEL_ONLY},
    {"texture_blend", STAGE_SHADING, "Your blend runs backwards" BLEND, .edit = blend_texels,
     .argument = BLEND_BACKWARDS},
    {"texture_blend", STAGE_SHADING, "Your texels are added to the whole diffuse colour" BLEND,
     .edit = blend_texels, .argument = BLEND_SUM},
    {"texture_flipped", STAGE_SHADING,
     "Your textures are upside down; v = 0 is the image's bottom row, so the row is "
     "(1 − v)·height.",
     .edit = flip_textures, .argument = FLIP_V},
    {"texture_flipped", STAGE_SHADING,
     "Your textures are mirrored; seen from outside, u grows from left to right.",
     .edit = flip_textures, .argument = FLIP_U},
    {"texture_flipped", STAGE_SHADING,
     "Your textures run backwards in u and in v; seen from outside, u grows to the right, and v = "
     "0 is the image's bottom row.",
     .edit = flip_textures, .argument = FLIP_U | FLIP_V},
    {"texture_not_repeated", STAGE_SHADING,
     "Your textures show once; multiply u and v by their repeat counts, and keep the fractions.",
     .edit = drop_repeats},
    {"texture_filter", STAGE_SHADING,
     "Your textures are blended between texels, but this scene asks for the nearest texel.",
     .edit = swap_filter, .argument = FILTER_NEAREST},
    {"texture_filter", STAGE_SHADING,
     "Your textures take the nearest texel, but this scene asks for a blend of the nearest four.",
     .edit = swap_filter, .argument = FILTER_BILINEAR},

    /* Mirrors and glass. */
    {"missing_reflection", STAGE_RECURSION,
     "Your image has no mirror reflections; trace a ray along D − 2(D·N)N and add its colour times "
     "kr.",
     .edit = scale_reflection, .argument = 0},
    {"missing_refraction", STAGE_RECURSION,
     "Your transparent objects are opaque; trace a refracted ray by Snell's law and add its colour "
     "times kt.",
     .edit = make_opaque},
    {"missing_refraction", STAGE_RECURSION,
     "Rays go straight through your transparent objects; bend them by Snell's law, on the way in "
     "and on the way out.",
     .edit = make_airy},
    {"depth_off_by_one", STAGE_RECURSION,
     "Your rays stop one bounce too early; check how you count the camera ray against the depth "
     "limit.",
     .edit = add_depth, .argument = -1},
    {"depth_off_by_one", STAGE_RECURSION,
     "Your rays bounce once too often; check how you count the camera ray against the depth limit.",
     .edit = add_depth, .argument = 1},
    {"wrong_depth", STAGE_RECURSION,
     "Your rays stop after {}; check the depth limit, and its default.", .unknown = UNKNOWN_DEPTH,
     .edit = set_depth},
    {"clamp_final_only", STAGE_RECURSION,
     "Your program clamps only the finished pixel; this scene clamps the colour of every ray to 1, "
     "before it is reflected.",
     .edit = clamp_rays, .argument = false},
    {"clamp_every_ray", STAGE_RECURSION,
     "Your program clamps the colour of every ray, which dims bright reflections; clamp only the "
     "finished pixel.",
     .edit = clamp_rays, .argument = true},
    {"view_from_camera", STAGE_RECURSION,
     "The highlights in your reflections take V towards the camera; at every hit, V points back "
     "along the ray that came in.",
     .formulas = VIEW_FROM_CAMERA},
    {"view_reversed", STAGE_RECURSION,
     "The highlights in your reflections take V along the reflected ray; at every hit, V = −D.",
     .formulas = VIEW_REVERSED_LATER},
    {"reflection_weight", STAGE_RECURSION, "Your reflections are added once for each light" WEIGHT,
     .edit = reflect_for_each_light},
    {"reflection_weight", STAGE_RECURSION,
     "Your reflections are added once for each light that reaches the mirror" WEIGHT,
     .formulas = REFLECTION_FOR_EACH_LIT},
    {"reflection_weight", STAGE_RECURSION,
     "Your reflections are weighed by the specular colour" WEIGHT, .edit = reflect_by_specular,
     .argument = true},
    {"reflection_weight", STAGE_RECURSION,
     "All your shiny objects reflect, by their specular colour" WEIGHT, .edit = reflect_by_specular,
     .argument = false},
    {"reflection_weight", STAGE_RECURSION,
     "Your reflections are all weighed by {}, whatever the mirror's colour" WEIGHT,
     .unknown = UNKNOWN_FACTOR, .edit = reflect_evenly},
    {"reflection_weight", STAGE_RECURSION, "All your objects reflect, by {}" WEIGHT,
     .unknown = UNKNOWN_FACTOR, .edit = reflect_everything},
    {"reflection_weight", STAGE_RECURSION,
     "Your reflections are {} times as strong as they should be" WEIGHT, .unknown = UNKNOWN_FACTOR,
     .edit = scale_reflection},
    {"offset_too_large", STAGE_RECURSION,
     "Your reflected rays start about {} along their way" OFFSET, .unknown = UNKNOWN_LENGTH,
     .edit = offset_reflections, .formulas = REFLECTION_ALONG_RAY, .part = 1},
    {"offset_too_large", STAGE_RECURSION,
     "Your reflected rays start about {} from the surface, along the normal" OFFSET,
     .unknown = UNKNOWN_LENGTH, .edit = offset_reflections, .formulas = REFLECTION_ALONG_NORMAL,
     .part = 1},
    {"reflection_acne", STAGE_RECURSION,
     "Your mirrors have speckles, because reflected rays hit the surface that they leave; start "
     "each a little way along the normal, or ignore hits nearer than a small epsilon.",
     .unknown = UNKNOWN_SPECKLES, .edit = reflect_off_self},
};

const size_t hypothesis_count = COUNT_OF(hypotheses);
_Static_assert(COUNT_OF(hypotheses) <= MOST_HYPOTHESES, "raise MOST_HYPOTHESES");
