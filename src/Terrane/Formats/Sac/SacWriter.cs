using System.Globalization;
using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Writes one trace as SAC. The header that it was read with is kept, except where the trace has changed.</summary>
internal static class SacWriter
{
    public static long WriteBinary(Stream output, IEnumerable<Trace> only, WriteOptions options, Oddities oddities)
    {
        var trace = only.Single();
        var order = options.ByteOrder ?? Endian.Little;
        var header = HeaderOf(trace, options, oddities);
        double[] footer = FooterOf(header);
        var bytes = new byte[SacHeader.Size + 4 * trace.Length + 8 * footer.Length];
        foreach (var (index, value) in header.Reals.Index())
            order.Write(bytes, 4 * index, (float)value);
        foreach (var (index, value) in header.Integers.Index())
            order.Write(bytes, 4 * (header.Reals.Length + index), value);
        header.Characters.CopyTo(bytes, SacHeader.Size - SacHeader.TextSize);
        SampleFormat.Ieee.Encode(trace, order, bytes.AsSpan(SacHeader.Size, 4 * trace.Length));
        foreach (var (index, value) in footer.Index())
            order.Write(bytes, SacHeader.Size + 4 * trace.Length + 8 * index, value);
        output.Write(bytes);
        return 1;
    }

    public static long WriteAlphanumeric(Stream output, IEnumerable<Trace> only, WriteOptions options, Oddities oddities)
    {
        var trace = only.Single();
        var header = HeaderOf(trace, options, oddities);
        using var writer = new StreamWriter(output, Encoding.Latin1, leaveOpen: true) { NewLine = "\n" };
        Rows(header.Reals.Select(value => Real((float)value)), 5);
        Rows(header.Integers.Select(value => value.ToString(CultureInfo.InvariantCulture).PadLeft(10)), 5);
        Rows(header.Characters.Select(code => code < ' ' ? " " : ((char)code).ToString()), 24);
        Rows(trace.Samples.Select(Real), 5);
        Rows(FooterOf(header).Select(value => value.ToString("R", CultureInfo.InvariantCulture)), 1);
        return 1;

        void Rows(IEnumerable<string> cells, int width)
        {
            foreach (string[] row in cells.Chunk(width))
                writer.WriteLine(string.Concat(row));
        }
    }

    /// <summary>Fifteen columns with a leading blank, and a decimal point, without which Fortran would assume one.</summary>
    private static string Real(float value)
    {
        string text = value.ToString(
            Math.Abs(value) is 0 or (>= 0.01f and < 1e7f) ? "R" : "0.0#######e+00", CultureInfo.InvariantCulture);
        if (float.IsFinite(value) && float.Parse(text, CultureInfo.InvariantCulture) != value)
            text = ((double)value).ToString("0.00000000e+0", CultureInfo.InvariantCulture);
        return " " + (text.Contains('.', StringComparison.Ordinal) || !float.IsFinite(value) ? text : text + ".0").PadLeft(14);
    }

    private static double[] FooterOf(SacHeader header) =>
        header.Integer("nvhdr") == 7 ? [.. SacHeader.Footer.Select(name => header[name] ?? SacHeader.Undefined)] : [];

    private static SacHeader HeaderOf(Trace trace, WriteOptions options, Oddities oddities)
    {
        if (options.Revision is not (null or 6 or 7))
            throw new InputException($"SAC has no header version {options.Revision}.", "Use 6 or 7.");
        if (trace.Exact is not null)
            oddities.Warn($"Samples are rounded to the single precision of SAC.");

        var header = (trace.Native as SacHeader)?.Copy() ?? Fresh();
        var stored = header.Describe(trace, null);
        header.Set("nvhdr", options.Revision ?? header.Integer("nvhdr"));
        header.Set("npts", trace.Length);
        header["delta"] = trace.RequireInterval();
        (header["depmin"], header["depmax"], header["depmen"]) =
            trace.Length > 0 ? (trace.Samples.Min(), trace.Samples.Max(), trace.Samples.Average()) : (0, 0, 0);
        SetTimes(header, trace, stored);
        SetPlaces(header, trace, stored);
        if (trace.Id is { } id)
        {
            header.Set("knetwk", id.Network);
            header.Set("kstnm", id.Station);
            header.Set("khole", id.Location);
            header.Set("kcmpnm", id.Channel);
        }

        if (trace.Scale != stored.Scale)
            header["scale"] = trace.Scale;

        // SAC's own codes for ground motion mean nanometres, so SI units are named in a free field.
        if (trace.Unit is { } unit)
        {
            header.Set("idep", 5);
            header.Set("kuser0", unit);
        }

        return header;
    }

    private static SacHeader Fresh()
    {
        var header = new SacHeader();
        foreach (var (name, value) in new[] { ("nvhdr", 6), ("iftype", 1), ("leven", 1), ("lpspol", 0), ("lovrok", 1),
            ("lcalda", 1) })
            header.Set(name, value);
        return header;
    }

    /// <summary>The reference holds whole milliseconds, and the relative times take the rest.</summary>
    private static void SetTimes(SacHeader header, Trace trace, Trace stored)
    {
        if (trace.Reference is { } reference && reference != stored.Reference)
        {
            var time = reference.ToDateTime();
            header.Set("nzyear", time.Year);
            header.Set("nzjday", time.DayOfYear);
            header.Set("nzhour", time.Hour);
            header.Set("nzmin", time.Minute);
            header.Set("nzsec", time.Second);
            header.Set("nzmsec", time.Millisecond);
        }

        double rest = trace.Reference - header.Reference ?? 0;
        header["b"] = trace.Delay + rest;
        header["e"] = trace.End + rest;
        header["o"] = trace.OriginTime + rest ?? trace.Event?.Time - header.Reference;
    }

    private static void SetPlaces(SacHeader header, Trace trace, Trace stored)
    {
        if (trace.Site != stored.Site)
            (header["stla"], header["stlo"], header["stel"], header["stdp"]) =
                (trace.Site?.Latitude, trace.Site?.Longitude, trace.Site?.Elevation, trace.Site?.Depth);
        if (trace.Event != stored.Event)
        {
            (header["evla"], header["evlo"]) = (trace.Event?.Latitude, trace.Event?.Longitude);
            (header["evdp"], header["mag"]) = (trace.Event?.Depth / 1000, trace.Event?.Magnitude);
            header.Set("kevnm", trace.Event?.Name ?? "");
        }

        (header["cmpaz"], header["cmpinc"], header["baz"]) = (trace.Azimuth, trace.Dip + 90, trace.BackAzimuth);
        if (trace.Offset != stored.Offset)
            header["dist"] = trace.Offset / 1000;
    }
}
