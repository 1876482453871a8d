using System.Globalization;
using System.Text.RegularExpressions;

namespace Terrane.Waveforms;

/// <summary>
/// An assignment to a field of a trace's header, such as <c>receiver_x = source_x + 25 * (channel - 1)</c>, in metres and
/// seconds. It has + - * / % and ^, brackets, and a few functions. A change of position brings the offset with it.
/// </summary>
internal sealed partial class HeaderFormula
{
    private const int DeepestNesting = 100;

    private static readonly OrderedDictionary<string, (Func<Trace, double> Get, Func<Trace, double, Trace> Set)> Fields = new()
    {
        ["record"] = (t => t.Record, (t, v) => t with { Record = Whole(v) }),
        ["channel"] = (t => t.Channel, (t, v) => t with { Channel = Whole(v) }),
        ["cdp"] = (t => t.Cdp, (t, v) => t with { Cdp = Whole(v) }),
        ["offset"] = (t => t.Offset ?? 0, (t, v) => t with { Offset = v }),
        ["delay"] = (t => t.Delay, (t, v) => t with { Delay = v }),
        ["source_x"] = (t => Source(t).X, (t, v) => t.Placed(Source(t) with { X = v }, Receiver(t))),
        ["source_y"] = (t => Source(t).Y, (t, v) => t.Placed(Source(t) with { Y = v }, Receiver(t))),
        ["source_elevation"] = (t => Source(t).Elevation, (t, v) => t with { Source = Source(t) with { Elevation = v } }),
        ["source_depth"] = (t => Source(t).Depth, (t, v) => t with { Source = Source(t) with { Depth = v } }),
        ["receiver_x"] = (t => Receiver(t).X, (t, v) => t.Placed(Source(t), Receiver(t) with { X = v })),
        ["receiver_y"] = (t => Receiver(t).Y, (t, v) => t.Placed(Source(t), Receiver(t) with { Y = v })),
        ["receiver_elevation"] = (t => Receiver(t).Elevation, (t, v) => t with { Receiver = Receiver(t) with { Elevation = v } }),
        ["cdp_x"] = (t => t.CdpPoint?.X ?? 0, (t, v) => t with { CdpPoint = new(v, t.CdpPoint?.Y ?? 0) }),
        ["cdp_y"] = (t => t.CdpPoint?.Y ?? 0, (t, v) => t with { CdpPoint = new(t.CdpPoint?.X ?? 0, v) }),
        ["source_static"] = (t => t.Statics.Source, (t, v) => t with { Statics = t.Statics with { Source = v } }),
        ["receiver_static"] = (t => t.Statics.Receiver, (t, v) => t with { Statics = t.Statics with { Receiver = v } }),
        ["applied_static"] = (t => t.Statics.Applied, (t, v) => t with { Statics = t.Statics with { Applied = v } }),
        ["datum"] = (t => t.Statics.Datum ?? 0, (t, v) => t with { Statics = t.Statics with { Datum = v } }),
    };

    private static readonly OrderedDictionary<string, Func<double, double>> Functions = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["floor"] = Math.Floor,
        ["round"] = value => Math.Round(value, MidpointRounding.AwayFromZero),
    };

    private readonly string text, target;
    private readonly Queue<string> tokens;
    private readonly Func<Trace, double> value;

    /// <exception cref="InputException">It is no such assignment.</exception>
    public HeaderFormula(string text)
    {
        this.text = text;
        tokens = new(Token().Matches(text).Select(match => match.Value.ToLowerInvariant()));
        target = Field(Next());
        Expect("=");
        value = Sum(0);
        Expect("");
    }

    /// <exception cref="InputException">The value is not a number, as after a division by zero.</exception>
    public Trace Apply(Trace trace) => value(trace) is var result && double.IsFinite(result)
        ? Fields[target].Set(trace, result)
        : throw new InputException(
            $"'{text}' has no value on record {trace.Record}, channel {trace.Channel}.", "Look for a division by zero.");

    public override string ToString() => text;

    [GeneratedRegex(@"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*|\S")]
    private static partial Regex Token();

    private static SurveyPoint Source(Trace trace) => trace.Source ?? default;

    private static SurveyPoint Receiver(Trace trace) => trace.Receiver ?? default;

    private static int Whole(double number) => (int)Functions["round"](number);

    private string Next() => tokens.TryDequeue(out string? token) ? token : "";

    private bool Comes(params ReadOnlySpan<string> any) => tokens.TryPeek(out string? token) && any.Contains(token);

    private void Expect(string wanted)
    {
        if (Next() is var found && found != wanted)
            throw Misplaced(found);
    }

    private InputException Misplaced(string token) => new(
        token == "" ? $"'{text}' ends too soon." : $"'{token}' is out of place in '{text}'.",
        "Write it as in \"receiver_x = source_x + 25 * (channel - 1)\", in metres and seconds.");

    private string Field(string name) => Fields.ContainsKey(name) ? name
        : name is [(>= 'a' and <= 'z') or '_', ..]
            ? throw new InputException(
                $"There is no field '{name}'.",
                    Spelling.Suggest(name, [.. Fields.Keys], $"The fields are {string.Join(", ", Fields.Keys)}."))
        : throw Misplaced(name);

    private Func<Trace, double> Sum(int depth)
    {
        var sum = Product(depth);
        while (Comes("+", "-"))
        {
            var (left, sign, right) = (sum, Next() == "+" ? 1 : -1, Product(++depth));
            sum = trace => left(trace) + sign * right(trace);
        }

        return sum;
    }

    private Func<Trace, double> Product(int depth)
    {
        var product = Power(depth);
        while (Comes("*", "/", "%"))
        {
            var (left, sign, right) = (product, Next(), Power(++depth));
            product = sign == "*" ? t => left(t) * right(t) : sign == "/" ? t => left(t) / right(t) : t => left(t) % right(t);
        }

        return product;
    }

    private Func<Trace, double> Power(int depth)
    {
        if (depth > DeepestNesting)
            throw new InputException("The formula is too long.", "Split it into several.");
        if (Comes("-", "+"))
        {
            var (sign, operand) = (Next() == "+" ? 1 : -1, Power(depth + 1));
            return trace => sign * operand(trace);
        }

        var root = Atom(depth);
        if (!Comes("^"))
            return root;
        Next();
        var exponent = Power(depth + 1);
        return trace => Math.Pow(root(trace), exponent(trace));
    }

    private Func<Trace, double> Atom(int depth)
    {
        string token = Next();
        if (token is [(>= '0' and <= '9') or '.', ..] && double.TryParse(token, CultureInfo.InvariantCulture, out double number))
            return _ => number;
        if (Functions.TryGetValue(token, out var function))
            Expect("(");
        else if (token != "(")
            return Fields[Field(token)].Get;
        var inner = Sum(depth + 1);
        Expect(")");
        return function is null ? inner : trace => function(inner(trace));
    }
}
