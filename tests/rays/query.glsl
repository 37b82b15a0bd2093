#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, push)

layout(local_size_x = 8) in;
void main()
{
    if (gl_GlobalInvocationID.x >= push.count)
        return;
    Ray ray = deref_i(push.rays, gl_GlobalInvocationID.x);
    rayQueryEXT query;
    rayQueryInitializeEXT(query, daxa_accelerationStructureEXT(ray.tlas), ray.flags, ray.mask, ray.origin, 0.0, ray.direction, 1000.0);
    float closest = 1000.0;
    while (rayQueryProceedEXT(query))
    {
        uint primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
        if (rayQueryGetIntersectionTypeEXT(query, false) == gl_RayQueryCandidateIntersectionTriangleEXT)
        {
            if (is_solid(primitive))
                rayQueryConfirmIntersectionEXT(query);
            continue;
        }
        if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT)
            closest = rayQueryGetIntersectionTEXT(query, true);
        float t = hit_ball(primitive, rayQueryGetIntersectionObjectRayOriginEXT(query, false), rayQueryGetIntersectionObjectRayDirectionEXT(query, false));
        if (t > 0.0 && t < closest)
            rayQueryGenerateIntersectionEXT(query, t);
    }

    Hit hit = Hit(KIND_MISS, 0, 0, 0, 0, 0.0, vec2(0.0), 0, 0, 0.0);
    uint type = rayQueryGetIntersectionTypeEXT(query, true);
    if (type != gl_RayQueryCommittedIntersectionNoneEXT)
    {
        hit.kind = KIND_BALL;
        hit.instance = rayQueryGetIntersectionInstanceIdEXT(query, true);
        hit.custom_index = rayQueryGetIntersectionInstanceCustomIndexEXT(query, true);
        hit.geometry = rayQueryGetIntersectionGeometryIndexEXT(query, true);
        hit.primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, true);
        hit.t = rayQueryGetIntersectionTEXT(query, true);
    }
    if (type == gl_RayQueryCommittedIntersectionTriangleEXT)
    {
        hit.kind = rayQueryGetIntersectionFrontFaceEXT(query, true) ? KIND_FRONT : KIND_BACK;
        hit.weights = rayQueryGetIntersectionBarycentricsEXT(query, true);
    }
    deref_i(push.hits, gl_GlobalInvocationID.x) = hit;
}
