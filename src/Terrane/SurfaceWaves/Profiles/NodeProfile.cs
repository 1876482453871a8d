using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>What the inversion of one node took.</summary>
/// <param name="Tried">Trial models of the sampling.</param>
/// <param name="Solved">Exact forward solutions, in all three steps.</param>
/// <param name="Centrings">How often the expansion was centred again.</param>
/// <param name="ExpansionError">Its mean error where it was trusted, in standard errors of the data.</param>
/// <param name="IsExact">Whether it was given up.</param>
/// <param name="HasUsersStart">Whether the user's model covered the node.</param>
internal sealed record NodeEffort(
    long Tried, long Solved, int Centrings, double ExpansionError, bool IsExact, bool HasUsersStart);

/// <summary>The summary of one node's ensemble, which is all that outlives it.</summary>
internal sealed record NodeProfile(Dictionary<ShearField, float[]> Fields, NodeEffort Effort)
{
    public static Packing<NodeProfile> Packed { get; } = new(Write, Read);

    private static void Write(BinaryWriter writer, NodeProfile profile)
    {
        writer.WriteMany(profile.Fields, field =>
        {
            writer.Write((int)field.Key);
            writer.WriteValues<float>(field.Value);
        });
        var (tried, solved, centrings, error, isExact, hasUsersStart) = profile.Effort;
        writer.WriteValues<double>([tried, solved, centrings, error, isExact ? 1 : 0, hasUsersStart ? 1 : 0]);
    }

    private static NodeProfile Read(BinaryReader reader)
    {
        var fields = reader.ReadMany(_ => ((ShearField)reader.ReadInt32(), reader.ReadValues<float>())).ToDictionary();
        double[] effort = reader.ReadValues<double>();
        return new(fields, new((long)effort[0], (long)effort[1], (int)effort[2], effort[3], effort[4] != 0, effort[5] != 0));
    }
}
