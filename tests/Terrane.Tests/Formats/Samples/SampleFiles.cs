using Terrane.Cli;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Traveltimes;

namespace Terrane.Tests.Formats;

/// <summary>
/// One sample of every kind of file that Terrane reads: written by Terrane where it can, and here where it cannot. A format
/// that is listed here is tested as people save it, and fuzzed.
/// </summary>
internal static partial class SampleFiles
{
    private static readonly string[] FmtomoFiles = ["sources.in", "receivers.in", "otimes.dat", "vgrids.in", "interfaces.in"];

    public static IReadOnlyList<Sample> All => field ??=
        [.. Picks(), .. Models(), .. Surfaces(), .. SurfaceWaves(), .. Reflection(), .. Records(), .. Metadata(), .. Studies()];

    public static TheoryData<string> Names => [.. All.Select(sample => sample.Name)];

    public static Sample Named(string name) => All.Single(sample => sample.Name == name);

    private static string Repeated(string line, int count) => string.Concat(Enumerable.Repeat(line + "\n", count));

    private static IEnumerable<Sample> Of<TKind>(params Sample[] samples) =>
        samples.Select(sample => sample with { Kind = typeof(TKind) });

    /// <summary>Has the product convert another sample.</summary>
    private static Action<string> Converted(string name) => path =>
    {
        using var scratch = new Scratch();
        TerraneCommand.Run("convert", Named(name).Place(scratch, Named(name).Bytes), path).Succeeded();
    };

    private static IEnumerable<Sample> Picks()
    {
        static object Read(string path) => PickFile.Read(path) is var set && set.ExtraColumns.Count == 0
            ? set
            : set with { ExtraColumns = [], Picks = [.. set.Picks.Select(pick => pick with { Extra = [] })] };
        static void Write(string path) => PickFile.Write(path, new([.. Enumerable.Range(1, 4).Select(n =>
            new Pick(new(n / 3 * 12.5, 0, 0), new(400.25 * n, 0, -n), 0.3125 * n) { Error = 0.015 })]));
        static object ReadRun(string path) => PickFile.Read(Path.GetDirectoryName(path)!);

        return
        [
            .. Of<PickKind>(
                new("picks.csv", Form.Table, Write, Read),
                new("picks.sgt", Form.Words, Write, Read),
                new("tx.in", Form.Words, Write, Read),
                new("picks.tt", Form.Words, Write, Read),
                new("named.csv", Form.Table, "event,station,phase,time_s,error_s\nE1,Öræfi,P,4.25,0.1\nE2,GDS,S,7.5,0.2", Read)
                {
                    Beside = ["stations.csv", "events.csv"],
                },
                new("fd01.picks", Form.Words, """
                         1.000     0.000     0.000     0.000     0.025 -1
                         3.000     0.000     0.020     0.500     0.010  1
                         4.500     0.000     0.020     0.750     0.010  1
                    """, Read),
                new("fd02.picks", Form.Binary, path => File.WriteAllBytes(path, MadeFiles.Fast()), Read),
                new("phase.dat", Form.Words, """
                    # 2001 1 1 16 2 43.6 29.2 101.1 9.5 0 0 0 0 62
                    GDS 19.6 1 P
                    XJI 32.2 0.5 S
                    """, Read) { Beside = ["station.dat"] },
                new("event.ttr", Form.Words, """
                    2
                    1.6 127.5 114
                    P
                    -41.3 146.1 -0.45 -0.26 0.075
                    -41.5 146.4 -0.2 0.26 0.075
                    """, Read),
                new("sourcestele.in", Form.Words, "1\n1 1 event.ttr", Read) { Beside = ["event.ttr"] },
                new("sourceslocal.in", Form.Words, "1\n-41.5 146.5 5.5\n1\n1 1 shot.pk", Read) { Beside = ["shot.pk"] },
                new("otimes.dat", Form.Words, "2\n1 1 1 0 3.1 0.1\n1 2 1 0 -0.2 0.1", Read) { Beside = FmtomoFiles }),
            new("shot.pk", Form.Words, "1\n-41.3 146.1 -0.45 7.25 0.075",
                path => Read(Path.Combine(Path.GetDirectoryName(path)!, "sourceslocal.in"))) { Beside = ["sourceslocal.in"] },
            new("sources.in", Form.Words, "2\n0\n5.5 0.5 0.5\n1\n1\n0 1\n1\n1\nP\n100 40 40\n1\n1\n2 1\n1", ReadRun)
            {
                Beside = FmtomoFiles,
            },
            new("receivers.in", Form.Words, "1\n0 0.6 0.6\n2\n1 2\n1 1", ReadRun) { Beside = FmtomoFiles },
            new("interfaces.in", Form.Words, "2\n3 3\n0.01 0.01\n0 0\n" + Repeated("6371", 9) + Repeated("6320.5", 9), ReadRun)
            {
                Beside = FmtomoFiles,
            },
            .. Of<SiteKind>(
                new("stations.csv", Form.Table, "station,lat,lon,elevation_m\nÖræfi,30.5,102.25,1250.5\nGDS,31.125,-102.4,8",
                    path => StationTable.Read(path).Sites),
                new("station.dat", Form.Words, "GDS 30.5 102.25 100\nXJI 31 102.4 0", path => StationTable.Read(path).Sites),
                new("events.csv", Form.Table, """
                    event,lat,lon,depth_km,time,magnitude
                    E1,-29.25,101.5,10.5,2021-02-13T14:07:49,5.5
                    E2,29.5,101.75,33,2021-11-05T01:02:03,6
                    """, path => EventTable.Read(path).Sites),
                new("hypoDD.reloc", Form.Words, "38542 37.25 -121.65 6.5 -90.1 8.2\n238298 37.5 -121.6 4.25 20.4 1.5",
                    path => EventTable.Read(path).Sites)),
            new("query.csv", Form.Table, "phase,source_depth_km,distance_deg\nP,10.5,35.25\nS,100,60",
                path => new TimesQuery(Table.Read(path)).Solve(GlobalTimes.Ak135, RunContext.Default)),
            new("residuals.csv", Form.Table, "event,station,residual_s,polarity,flag,picked_by\nE1,GDS,0.25,-1,,user\n"
                + "E1,XJI,-0.25,1,dropped,user\nE2,GDS,0.5,1,,auto", path => ResidualSheet.Edits([path])),
        ];
    }

    private static IEnumerable<Sample> Models()
    {
        static object Read(string path) => ModelFile.Load(path);

        // Every method that takes a 1-D model takes each form of one.
        static object ReadProfile(string path) => (Read(path), LayerFile.Read(path), RadialModelFile.Read(path).Nodes.Take(8));

        return Of<ModelKind>(
            new("nodes.csv", Form.Table, "x_m,depth_m,vp_m_s\n0,0,500.5\n0,5.5,900\n7.5,0,600\n7.5,5.5,1950.25", Read),
            new("mesh.smesh", Form.Words, "2 2 1.5 0.33\n0 1.5\n0.1 0.2\n0 1\n2.5 3\n2 4.25", Read),
            new("v.in", Form.Words, """
                 1    0.00  10.00
                 0    0.00   0.10
                         0      0
                 1   10.00
                 0    2.50
                         0
                 1   10.00
                 0    3.25
                         0
                 2    0.00  10.00
                 0    5.00   6.00
                """, Read),
            new("vgrids.in", Form.Words, "1 1\n3 3 3\n50 0.01 0.01\n6300 0 0\n" + Repeated("6.5", 27), Read)
            {
                Beside = FmtomoFiles,
            },
            new("model.nc", Form.Binary, Converted("mesh.smesh"), Read),
            new("grid.nc", Form.Binary, MadeFiles.Grid("vp", "depth", "x"), Read),
            new("grid4.nc", Form.Binary, MadeFiles.AsNetCdf4(MadeFiles.Grid("vp", "depth", "x")), Read),
            new("depths.csv", Form.Table, """
                depth_km,vp_km_s,vs_km_s,density_g_cm3
                0,1.5,0,1.03
                1.5,1.5,0,1.03
                1.5,4,2.25,2.4
                9,4.125,2.3,2.5
                """, ReadProfile),
            new("layers.csv", Form.Table, "thickness_m,vp_m_s,vs_m_s\n2.5,500,200.5\n5,900,300\n0,1800,600", ReadProfile),
            new("radii.csv", Form.Table, """
                radius_km,vpv_km_s,vph_km_s,vsv_km_s,vsh_km_s,eta,density_g_cm3,q_mu
                6346.6,8.02,8.19,4.4,4.61,0.9,3.38,600
                6371,8,8.15,4.39,4.6,0.9,3.38,600
                """, ReadProfile),
            new("crust.tvel", Form.Lines, "crust P\ncrust S\n0 5.5 3 2.7\n20 5.6 3.1 2.7", ReadProfile),
            new("crust.nd", Form.Words, "0 5.5 3 2.7\n20 5.5 3 2.7\nmantle\n20 8.1 4.5 3.3", ReadProfile),
            new("crust.mod", Form.Lines, PeerFormatTests.Model96, ReadProfile),
            new("crust.vel", Form.Words, "0 5.5 3.1\n20.5 6.5\n35 8", Read))
            .Append(new("layers.txt", Form.Words, "2.5 5.5 3.1 2.6\n20 6.25 3.6 2.8\n0 8 4.5 3.3", ReadProfile));
    }

    private static IEnumerable<Sample> Surfaces()
    {
        static object Read(string path) => SurfaceFile.Read(path, Unit.Metre);
        return
        [
            .. Of<SurfaceKind>(
                new("ground.csv", Form.Table, "x_m,elevation_m\n0,1.5\n10.5,-2.5\n20,1200.25", Read),
                new("ground.txt", Form.Words, "0 1.5\n10.5 2.5\n20 2", Read),
                new("moho.refl", Form.Words, Converted("ground.csv"), Read),
                new("f.in", Form.Words, " 2\n 1  200.00 230.00\n     27.82  36.56\n         0      0", Read),
                new("relief.nc", Form.Binary, MadeFiles.Grid("elevation", "y", "x"), Read)),
            new("horizon.csv", Form.Table, "x_m,twt_s\n0,0.25\n12.5,0.5\n25,0.75", path => TimeHorizon.Read(path, Unit.Metre)),
        ];
    }
}
