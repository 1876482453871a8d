using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>How a map travels between ranks and into checkpoints. Every rank already has its paths and grid.</summary>
internal static class MapPacking
{
    public static Packing<VelocityMap> For(List<List<PathVelocity>> sets, GeoGrid grid) => new(
        (writer, map) =>
        {
            writer.Write(sets.FindIndex(set => set[0].Key == map.Key));
            Write(writer, map, map.Fit!);
        },
        reader => Read(reader, sets[reader.ReadInt32()], () => new(grid.Latitudes, grid.Longitudes, reader.ReadValues<float>())));

    private static void Write(BinaryWriter writer, VelocityMap map, MapFit fit)
    {
        writer.WriteValues<double>([fit.StartRms, fit.Sigma, fit.ReferenceRms]);
        writer.WriteValues<double>(fit.Predicted);
        writer.WriteMany([fit.Chosen, .. fit.Trials], trial =>
            writer.WriteValues<double>([trial.Alpha, trial.Beta, trial.Rms, trial.Uncertainty]));
        writer.WriteMany(fit.Checkerboards, board =>
        {
            writer.Write(board.Size);
            writer.WriteValues<float>(board.Pattern.Values);
            writer.WriteValues<float>(board.Recovered.Values);
        });
        writer.WriteValues<float>(map.Velocity.Values);
        writer.WriteMany(map.Fields, field =>
        {
            writer.Write((int)field.Key);
            writer.WriteValues<float>(field.Value.Values);
        });
    }

    private static VelocityMap Read(BinaryReader reader, List<PathVelocity> paths, Func<GeoRaster> raster)
    {
        double[] figures = reader.ReadValues<double>(), predicted = reader.ReadValues<double>();
        WeightTrial[] trials =
            [.. reader.ReadMany(Packing.ReadValues<double>).Select(t => new WeightTrial(t[0], t[1], t[2], t[3]))];
        var fit = new MapFit(paths, predicted, figures[0], figures[1], trials[0], trials[1..], figures[2])
        {
            Checkerboards = reader.ReadMany(_ => new Checkerboard(reader.ReadDouble(), raster(), raster())),
        };
        var map = new VelocityMap(paths[0].Key, raster()) { Fit = fit };
        foreach (var (field, values) in reader.ReadMany(_ => ((MapField)reader.ReadInt32(), raster())))
            map.Fields[field] = values;
        return map;
    }
}
