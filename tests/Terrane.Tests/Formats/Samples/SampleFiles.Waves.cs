using Terrane.Cli;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.SurfaceWaves;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

internal static partial class SampleFiles
{
    private static List<Trace> Traces(int count) =>
    [
        .. Enumerable.Range(1, count).Select(channel => (Signals.Noise(70, 0.002, channel) with
        {
            Channel = channel,
            Record = 5,
            Reference = new(1L << 60),
        }).Placed(new(0), new(10 * channel))),
    ];

    private static IEnumerable<Sample> SurfaceWaves()
    {
        static object Paths(string path) =>
            PathFile.Load(path, new(Period: 5)).Paths.Select(each => each with { Extra = [] }).ToList();
        static object Maps(string path) => MapFile.Read(path, new());
        static object? Start(string path) => StartingEarthFile.Read(path)(new GeoPoint(10.5, 20));
        string[] crust = ["crust1.bnds", "crust1.vp", "crust1.vs", "crust1.rho"];

        return
        [
            .. Of<CurveKind>(
                new("curves.csv", Form.Table, """
                    wave,mode,period_s,phase_km_s,error_km_s
                    rayleigh,0,1.5,2.25,0.05
                    rayleigh,0,3,2.5,0.05
                    love,1,1.5,3.125,0.1
                    """, path => CurveFile.Read(path)),
                new("disp.d", Form.Words, "SURF96 R C X 0 10.5 3.25 0.02\nSURF96 L U T 1 20 3.5 0.05",
                    path => CurveFile.Read(path)),
                new("group.csv", Form.Table, "period_s,group_km_s\n10.5,2.75\n20,3", path => CurveFile.Read(path))),
            .. Of<PathKind>(
                new("paths.csv", Form.Table, """
                    source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s,kind
                    10.5,20.25,-11,22,5,3.125,group
                    12,-21,11.5,25,7.5,3.25,phase
                    """, Paths),
                new("surfdata.dat", Form.Lines, "# 25.5 100.25 1 2 0\n25.75 101 3.05\n24.25 102.5 3.125", Paths),
                new("pairs.dat", Form.Words, "ALE BORG 10.5 2.625 0.05 2242.5\nALE KBS 10.5 3.125 0 1284.25", Paths)
                {
                    Beside = ["STACoord.dat"],
                },
                new("paths_5.txt", Form.Words, "1 10.5 20.25 11 22 3.125 1 1\n2 12 21 11.5 25 3.25 1 1", Paths)),
            new("STACoord.dat", Form.Words, "ALE II 82.5 -62.35 60\nBORG II 64.75 -21.3 110\nKBS IU 78.9 11.9 77",
                path => Paths(Path.Combine(Path.GetDirectoryName(path)!, "pairs.dat"))) { Beside = ["pairs.dat"] },
            .. Of<ResultTableKind>(new Sample(
                "trade-off.csv", Form.Table, "smoothing,chi2,roughness\n1.5,0.75,20\n10,1.25,2.5",
                path => PlainTable.Read(path)["chi2"]?.Numbers ?? [])),
            .. Of<DispersionMapKind>(
                new("maps.csv", Form.Table, """
                    lat,lon,period_s,velocity_km_s
                    10,20,5,3.125
                    10,20.5,5,3.25
                    10.5,20,5,3.5
                    10.5,20.5,5,3
                    """, Maps),
                new("map.nc", Form.Binary, Converted("maps.csv"), Maps)),
            .. Of<ShearModelKind>(new Sample("shear.nc", Form.Binary, MadeFiles.ShearModel, path => ShearModelFile.Read(path))),
            new("edits.csv", Form.Table, """
                record,wave,mode,frequency_hz,phase_m_s,use,picked_by
                Öræfi,rayleigh,0,10.5,250.5,yes,user
                Öræfi,rayleigh,0,20,210,no,user
                """, path => CurveSheet.Edits([path], VelocityKind.Phase)),
            new("crusts.csv", Form.Table, "lat,lon,crust_km,sediment_km\n10,20,35.5,1.5\n12,22,30,0.25", Start),
            new("columns.csv", Form.Table, """
                lat,lon,thickness_km,vp_km_s,vs_km_s,density_g_cm3
                10,20,30.5,6.25,3.5,2.8
                10,20,0,8,4.5,3.3
                """, Start),
            new(crust[0], Form.Words, Repeated("0 0 0 -1.5 -1.5 -1.5 -10 -20 -35.5", 2), Start) { Beside = crust },
            new(crust[1], Form.Words, Repeated("1.5 3.8 2.5 0 0 6 6.5 7 8.1", 2), Start) { Beside = crust },
            new(crust[2], Form.Words, Repeated("0 1.9 1.1 0 0 3.5 3.7 4 4.5", 2), Start) { Beside = crust },
            new(crust[3], Form.Words, Repeated("1.02 0.92 2.1 0 0 2.7 2.8 2.9 3.3", 2), Start) { Beside = crust },
        ];
    }

    private static IEnumerable<Sample> Reflection()
    {
        var section = new Section(Traces(8).ConvertAll(trace => trace.Placed(trace.Receiver!.Value, trace.Receiver.Value)), 10);
        return
        [
            new("velocities.csv", Form.Table, "cdp,time_s,velocity_m_s,picked_by\n1,0.25,1500.5,auto\n1,0.5,1800,user",
                path => VelocityPickFile.Read(path)),
            new("seeds.csv", Form.Table, "horizon,cdp,time_s\nÖræfi,2,0.05\nH2,4.5,0.125",
                path => InterpretationTables.ReadSeeds(path, section)),
            new("faults.csv", Form.Table, "fault,distance_m,time_s\nF1,20.5,0.05\nF1,30,0.125",
                path => InterpretationTables.ReadFaults(path, section)),
            new("wells.csv", Form.Table, "well,top,depth_m,cdp\nW1,Chalk,1250.5,3\nW1,Salt,1400,3",
                path => InterpretationTables.ReadWells(path, section)),
            new("marks.csv", Form.Table, "mark,kind,cdp,time_s\nS1,slip,2,0.05\nS1,slip,4.5,0.125",
                path => InterpretationTables.ReadMarks(path, section)),
            new("statics.csv", Form.Table, "kind,x_m,static_ms\nsource,1000.5,-12.5\nreceiver,1010,3.25",
                path => StaticsFile.Read(path)),
            new("mute.csv", Form.Table, "cdp,offset_m,time_s\n10,0,0.05\n10,1250.5,0.625", path => MuteFile.Read(path)),
            new("pegs.csv", Form.Table, "station,x_m,elevation_m\n101,0,100.25\n102,2.5,101",
                path => PositionFile.ReadReceivers(path)),
            new("log.csv", Form.Table, "ffid,shot_station,first_station,last_station\n5,100.5,101,102\n6,101.5,101,102",
                path => ObserverLog.Read(path, Path.Combine(Path.GetDirectoryName(path)!, "pegs.csv"))
                    .Receivers.Find("", 6, 2, 1))
            {
                Beside = ["pegs.csv"],
            },
            .. Of<SpsKind>(new Sample("line.sps", Form.Lines, """
                H00 SPS format version num.     SPS V2.1
                S      1.00    101.00  1E1   0 0.0   0 0   0.0 512000.0 4810000.0 125.8
                R      1.00    102.00  1G1   0 0.0   0 0   0.0 512008.3 4810005.6 126.9
                X     1       511      1.00    101.001    1    11      1.00    102.00    102.001
                """, path => new SpsFile([path]).ToTables().Receivers.Find("", 5, 1, 0))),
            new("line.csv", Form.Table, "x_m,y_m\n1000.5,-20\n1500,35.25\n2100,40", path => LineFile.Read(path)),
            new("shots.csv", Form.Table, "record,source_x_m,source_elevation_m\n5,-2.5,100.25\n6,50,101",
                path => PositionFile.ReadShots(path)),
            new("receivers.csv", Form.Table, "channel,receiver_x_m,receiver_elevation_m\n1,0,100.25\n2,2.5,101",
                path => PositionFile.ReadReceivers(path)),
        ];
    }

    private static IEnumerable<Sample> Records()
    {
        static object Read(string path) =>
            WaveformFile.Open(path).Traces().Select(trace => trace with { Native = null }).ToList();
        static Action<string> Write(int count, WriteOptions? options = null, bool whole = false) => path => WaveformOutput.Write(
            path,
            Traces(count).Select(trace => whole ? trace with { Samples = [.. trace.Samples.Select(Counts)] } : trace),
            options);
        static float Counts(float sample) => MathF.Round(500 * sample);

        return
        [
            .. Of<WaveformKind>(
                new("shot.sgy", Form.Binary, Write(3), Read),
                new("shot2.sgy", Form.Binary, Write(3, new() { Revision = 2, SampleFormat = SampleFormat.Ibm }), Read),
                new("shot.su", Form.Binary, Write(3), Read),
                new("shot.su.gz", Form.Binary, Write(3), Read),
                new("shot.seg2", Form.Binary, path => File.WriteAllBytes(path, MadeFiles.Seg2("UNITS FEET", 3, 3)), Read),
                new("shot.segd", Form.Binary, path => File.WriteAllBytes(path, Convert.FromHexString(
                    "0007805800000000000024116612000000000000000020" + "00008FFF0101000000"
                        + "0000000000000000000001".PadRight(64, '0')
                    + "010100000002008400011003".PadRight(64, '0') + "000701010001".PadRight(40, '0') + "3FC00000C0200000")),
                        Read),
                new("steim.mseed", Form.Binary, Write(2, whole: true), Read),
                new("third.mseed", Form.Binary, path => File.WriteAllBytes(path, MadeFiles.MiniSeed3()), Read),
                new("trace.sac", Form.Binary, Write(1, new() { Revision = 7 }), Read),
                new("trace.saca", Form.Lines, Write(1), Read),
                new("gather.csv", Form.Table, Write(2, whole: true), Read)),
            .. Of<AqKind>(new Sample("event.aq", Form.Words, """
                2
                10.5 -20.25 33
                2021 7 30
                17 10 19.5 600
                0.05 P
                1 3 -1.5 GDS
                1 2.5 3
                1 2 0.25 XJI
                -4 0.5
                """, path => AqFile.Read(path))),
            .. Of<PickKind>(new Sample(
                "picks.xlsx", Form.Binary, path => File.WriteAllBytes(path, MadeFiles.Workbook(Named("picks.csv").Text)),
                path => PickFile.Read(path))),
        ];
    }

    private static IEnumerable<Sample> Metadata()
    {
        static object Read(string path) =>
            StationFile.Read(path).Select(epoch => (epoch with { Response = null, File = null }, epoch.Response?.At(1))).ToList();
        return
        [
            .. Of<InventoryKind>(
                new("inventory.xml", Form.Xml, """
                    <?xml version="1.0" encoding="UTF-8"?>
                    <FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Network code="XX">
                    <Station code="GDS" startDate="2001-01-01T00:00:00"><Site><Name>Öræfi</Name></Site>
                    <Latitude>-36.5</Latitude><Longitude>174.5</Longitude><Elevation>120</Elevation>
                    <Channel code="BHZ" locationCode="00"><Dip>-90</Dip><SampleRate>40</SampleRate><Response>
                    <InstrumentSensitivity><Value>1500</Value><Frequency>1</Frequency></InstrumentSensitivity>
                    <Stage><PolesZeros><InputUnits><Name>M/S</Name></InputUnits><Zero><Real>0</Real></Zero>
                    <Pole><Real>-4.4</Real><Imaginary>4.4</Imaginary></Pole></PolesZeros>
                    <StageGain><Value>1500</Value><Frequency>1</Frequency></StageGain></Stage>
                    <Stage><FIR><Symmetry>EVEN</Symmetry><NumeratorCoefficient>0.5</NumeratorCoefficient></FIR>
                    <Decimation><InputSampleRate>80</InputSampleRate></Decimation></Stage>
                    </Response></Channel></Station></Network></FDSNStationXML>
                    """, Read),
                new("inventory.txt", Form.Lines, """
                    #Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime
                    XX|GDS|-36.5|174.5|120|Öræfi|2001-01-01T00:00:00|
                    """, Read),
                new("channel.resp", Form.Lines, ResponseTests.Resp, Read),
                new("channel.pz", Form.Lines, """
                    * NETWORK : XX
                    * STATION : GDS
                    * START : 2001,032,10:00:00
                    * LATITUDE : -36.5
                    * LONGITUDE : 174.5
                    ZEROS 3
                    POLES 2
                    -4.4 4.4
                    -4.4 -4.4
                    CONSTANT 1.5e9
                    """, Read)),
            .. Of<CatalogueKind>(new Sample("catalogue.xml", Form.Xml, """
                <?xml version="1.0" encoding="UTF-8"?>
                <q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters><event publicID="smi:local/Öræfi">
                <origin><time><value>2021-02-13T14:07:49.5Z</value></time><latitude><value>37.7</value></latitude>
                <longitude><value>141.8</value></longitude><depth><value>44000</value></depth></origin>
                <magnitude><mag><value>7.1</value></mag></magnitude>
                <pick><time><value>2021-02-13T14:09:00Z</value></time><waveformID stationCode="GDS"/></pick>
                </event></eventParameters></q:quakeml>
                """, QuakeMl.Read)),
        ];
    }

    private static IEnumerable<Sample> Studies()
    {
        var catalogue = new Catalogue();
        static IEnumerable<object> Values(SettingValues values) =>
            [.. values.Declared.Select(setting => setting is TableSetting tables
                ? values.Tables(tables).Select(Values)
                : (object)values.Resolved(setting))];
        object Read(string path) => Study.Read(path, catalogue).Jobs.Select(job => Values(job.Settings)).ToList();

        // A flow is read by running it, and a refusal is passed on as the reader's own would be.
        static object Process(string path)
        {
            string folder = Path.GetDirectoryName(path)!, output = Path.Combine(folder, "out.su");
            var result = TerraneCommand.Run(
                "process", Path.Combine(folder, "shot.su"), "--flow", path, "-o", output, "--force", "--no-report");
            return result.Status == 2 ? throw new InputException(result.Errors, "", path) : (result.Succeeded().Status,
                File.ReadAllBytes(output));
        }

        return
        [
            new("study.toml", Form.Toml, """
                command = "tomo invert"
                picks = ["Öræfi line/picks.csv"]
                error = "1.5ms"
                force = true

                [[stage]]
                iterations = 3

                [[stage]]
                iterations = 5

                [terrane]
                format_version = 1
                folder = "results"
                files = ["model.nc"]

                [terrane.inputs]
                "picks.csv" = "0"
                """, Read),
            new("flow.toml", Form.Toml, """
                [[step]]
                op = "bandpass"
                corners = ["5Hz", "10.5Hz", "80Hz", "90Hz"]

                [[step]]
                op = "agc"
                window = "50ms"
                """, Process) { Beside = ["shot.su"] },
            new("synth.toml", Form.Toml, """
                free_surface = true

                [[layer]]
                name = "Öræfi"
                velocity = "1500m/s"

                [[layer]]
                velocity = "2.5km/s"
                top = [[0, 100.5], [500, 120]]

                [survey]
                sources = [0, 500, 250]
                frequency = "20Hz"
                duration = "0.5s"
                """, path => SynthFile.Read(path)),
            new(FileNames.Summary, Form.Lines, SummaryJson.Text(new() { ["format_version"] = 1, ["rms_s"] = 0.25 }),
                path => SummaryJson.Text(SummaryJson.Read(Path.GetDirectoryName(path)!))),
        ];
    }
}
