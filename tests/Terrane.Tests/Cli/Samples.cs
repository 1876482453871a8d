using System.Globalization;
using Terrane.Cli;
using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Tests.Cli;

/// <summary>A small workflow on lists of numbers, which exercises the framework without any geophysics.</summary>
internal static class Samples
{
    public static Catalogue Catalogue =>
        new(typeof(ScaleCommand), typeof(CopyCommand), typeof(RecallCommand),
            typeof(NumbersKind), typeof(SampleExample), typeof(ChainExample));

    public static CommandResult Run(params string[] arguments) =>
        TerraneCommand.Run(Catalogue, TestContext.Current.CancellationToken, arguments);

    /// <summary>Every file under a folder with its content, hidden ones too.</summary>
    public static string[] Snapshot(string folder) =>
    [
        .. Directory.EnumerateFileSystemEntries(folder, "*", SearchOption.AllDirectories).Order()
            .Select(path => File.Exists(path) ? $"{path} {InputHashes.Of(path)}" : path),
    ];

    private static double[] Read(string path) =>
        [.. File.ReadLines(path).Skip(1).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    private static void Write(string path, IEnumerable<double> numbers) =>
        File.WriteAllLines(path, ["#numbers", .. numbers.Select(n => $"{n}")]);

    private static bool IsNumbers(string path) => File.Exists(path) && File.ReadLines(path).FirstOrDefault() == "#numbers";

    private static Figure Curve(double[] numbers)
    {
        var figure = new Figure(width: 200);
        figure.Add("Index", "Value").Line(numbers.Select((_, index) => (double)index), numbers, Ink.Blue);
        return figure;
    }

    internal enum Ending
    {
        Well,
        BadInput,
        OurFault,
    }

    internal sealed class ScaleCommand : ICommand
    {
        public static readonly Setting<string> Lists = Setting.Inputs("lists", "Lists of numbers.");
        public static readonly Setting<double> Factor = Setting.Number("scale-factor", "By default, one over the largest.");
        private static readonly Setting<Quantity> Shift = Setting.Quantity("shift", "Added.", Dimension.Length)
            .WithDefaultText("0m");
        private static readonly Setting<int> Modes = Setting.Integer("modes", "Echoed.").AtLeast(0).List();
        private static readonly Setting<string> Label = Setting.Text("label", "Names an extra product.");
        private static readonly Setting<Ending> End = Setting.Choice<Ending>("ending", "How it ends.").WithDefault(Ending.Well);
        private static readonly TableSetting Stage = Setting.Tables("stage", "Further scalings.", Factor, Shift);

        public string Path => "sample scale";
        public string Description => "Scale numbers.";
        public string Example => "terrane sample scale a.txt -o out";
        public IEnumerable<Setting> Options => [Lists, Factor, Shift, Modes, Label, End, Stage];
        public Output Output => Output.Folder("scaled.txt");

        public void Run(Invocation run)
        {
            double[] numbers = [.. run.Settings.Files(Lists, IsNumbers).SelectMany(Read)];
            double factor = run.Chose(Factor, run.Settings.Find(Factor) ?? 1 / numbers.Max(), "one over the largest");
            numbers = [.. numbers.Select(number => number * factor + run.Settings.Get(Shift).ToSi(Unit.Metre))];
            foreach (var stage in run.Settings.Tables(Stage))
                numbers = [.. numbers.Select(number => number * stage.Get(Factor))];

            run.Context.Report("Scaling", 0);
            Write(run.Product("scaled.txt"), numbers);
            if (run.Settings.Find(Label) is { } label)
            {
                Write(run.Product($"{FileNames.Safe(label)}.txt"), numbers);
                run.Warn($"Labelled {label}.");
            }

            run.Result = numbers;
            run.Summary["values"] = numbers.ToJson();
            run.Summary["modes"] = run.Settings.All(Modes).Select(mode => (double)mode).ToJson();
            run.Summary["shift_given"] = run.Settings.Has(Shift);
            run.Summary["undefined"] = double.NaN;
            run.Report.KeyFigure("Sum", Numbers.Short(numbers.Sum())).Section("Values")
                .Figure("values", "The values.", () => Curve(numbers));
            switch (run.Settings.Get(End))
            {
                case Ending.BadInput: throw new InputException("It went badly.", "Try again.", "a.txt", 3);
                case Ending.OurFault: throw new InvalidOperationException("Oops.");
            }
        }
    }

    internal sealed class CopyCommand : ICommand
    {
        private static readonly Setting<string> List = Setting.File("list", "A list.").Argument();

        public string Path => "sample copy";
        public string Description => "Copy numbers.";
        public string Example => "terrane sample copy a.txt -o b.txt";
        public IEnumerable<Setting> Options => [List];
        public Output Output => Output.File("The copy.", ".txt");

        public void Run(Invocation run) => Write(run.OutputFile, Read(run.Settings.Get(List)));
    }

    internal sealed class RecallCommand : ICommand
    {
        private static readonly Setting<string> Results = Setting.File("dir", "A finished run.").Argument();

        public string Path => "sample recall";
        public string Description => "Recall a factor.";
        public string Example => "terrane sample recall out";
        public IEnumerable<Setting> Options => [Results];
        public Output Output => Output.None;

        public void Run(Invocation run) =>
            run.Summary["factor"] = Study.OfResults(run.Settings.Get(Results), "sample scale", run).Get(ScaleCommand.Factor);
    }

    internal sealed class NumbersKind : IFileKind
    {
        private static readonly Setting<bool> Backwards = Setting.Flag("sample-backwards", "Reverses the list.");

        public string Name => "numbers";
        public int Order => int.MinValue;
        public IEnumerable<Setting> ConvertOptions => [Backwards];

        public bool Recognises(string path) => IsNumbers(path);

        public void Describe(string path, FileFacts facts, Invocation run) =>
            facts.Add("count", Read(path).Length).Add("total_km_s", facts.WithStatistics ? Read(path).Sum() : null);

        public void Convert(IReadOnlyList<string> paths, Invocation run) =>
            Write(run.OutputFile, run.Settings.Get(Backwards) ? paths.SelectMany(Read).Reverse() : paths.SelectMany(Read));

        public Figure Plot(IReadOnlyList<string> paths, Invocation run) => Curve(Read(paths[0]));
    }

    internal sealed class SampleExample : IExample
    {
        private double[] truth = [];

        public string Name => "sample";
        public string Description => "Two numbers.";

        public string Write(Invocation run)
        {
            truth = [0.25, 1];
            Samples.Write(run.Product("data.txt"), [1, 4]);
            return "command = 'sample scale'\nlists = 'data.txt'";
        }

        public void Score(Invocation run) => run.Summary["recovered"] = truth.SequenceEqual((double[])run.Result!);
    }

    internal sealed class ChainExample : IExample
    {
        public string Name => "sample-chain";
        public string Description => "Three steps.";

        public string Write(Invocation run)
        {
            Samples.Write(run.Product("data.txt"), [1, 4]);
            return """
                [[run]]
                command = "sample scale"
                lists = "data.txt"
                output = "first"

                [[run]]
                command = "sample copy"
                list = "first/scaled.txt"
                output = "copy.txt"

                [[run]]
                command = "sample scale"
                lists = "copy.txt"
                scale_factor = 2
                output = "second"

                [[run.stage]]
                scale_factor = 4
                """;
        }
    }
}
