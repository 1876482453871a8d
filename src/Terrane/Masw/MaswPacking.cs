using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>How picks and profiles travel between ranks and into checkpoints.</summary>
internal static class MaswPacking
{
    public static Packing<Picking> Pickings { get; } = new(
        (writer, picking) =>
        {
            WriteCurves(writer, picking.Curves);
            writer.WriteOptional(picking.Flag, writer.Write);
            writer.WriteOptional(picking.Doubt, writer.Write);
            writer.Write(picking.Moveout);
        },
        reader => new(ReadCurves(reader), ReadNote(reader), ReadNote(reader)) { Moveout = reader.ReadDouble() });

    public static Packing<ShearProfile> Profiles { get; } = new(WriteProfile, ReadProfile);

    private static void WriteProfile(BinaryWriter writer, ShearProfile profile)
    {
        var site = profile.Site;
        writer.WriteValues<double>(
        [
            profile.Distance, profile.DepthOfInvestigation, profile.Rms, profile.Misfit,
            site.Vs30, site.Low, site.High, site.IsExtrapolated ? 1 : 0,
        ]);
        writer.Write(site.Eurocode8);
        writer.Write(profile.Record);
        WriteLayers(writer, profile.Layers);
        WriteLayers(writer, profile.Start);
        writer.WriteValues<double>([.. profile.VsLow]);
        writer.WriteValues<double>([.. profile.VsHigh]);
        WriteCurves(writer, profile.Curves);
        writer.WriteMany(profile.Predicted, velocities => writer.WriteValues<double>(velocities));
    }

    private static ShearProfile ReadProfile(BinaryReader reader)
    {
        double[] figures = reader.ReadValues<double>();
        return new()
        {
            Distance = figures[0],
            DepthOfInvestigation = figures[1],
            Rms = figures[2],
            Misfit = figures[3],
            Site = new(figures[4], figures[5], figures[6], figures[7] != 0, reader.ReadString()),
            Record = reader.ReadString(),
            Layers = ReadLayers(reader),
            Start = ReadLayers(reader),
            VsLow = reader.ReadValues<double>(),
            VsHigh = reader.ReadValues<double>(),
            Curves = ReadCurves(reader),
            Predicted = reader.ReadMany(Packing.ReadValues<double>),
        };
    }

    private static string? ReadNote(BinaryReader reader) => reader.ReadOptional(_ => reader.ReadString());

    private static void WriteLayers(BinaryWriter writer, IReadOnlyList<ElasticLayer> layers) =>
        writer.WriteMany(layers, layer => writer.WriteValues<double>([layer.Thickness, layer.Vp, layer.Vs, layer.Density]));

    private static ElasticLayer[] ReadLayers(BinaryReader reader) =>
        [.. reader.ReadMany(Packing.ReadValues<double>).Select(row => new ElasticLayer(row[0], row[1], row[2], row[3]))];

    private static void WriteCurves(BinaryWriter writer, IReadOnlyList<PickedCurve> curves) => writer.WriteMany(curves, curve =>
    {
        writer.Write((int)curve.Mode.Wave);
        writer.Write(curve.Mode.Number);
        writer.WriteValues<CurvePick>([.. curve.Picks]);
        writer.Write(curve.IsUsed);
    });

    private static PickedCurve[] ReadCurves(BinaryReader reader) => reader.ReadMany(_ =>
        new PickedCurve(new((WaveType)reader.ReadInt32(), reader.ReadInt32()), reader.ReadValues<CurvePick>())
        {
            IsUsed = reader.ReadBoolean(),
        });
}
