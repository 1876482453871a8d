namespace Terrane.Benchmarks;

/// <summary>One full-size measurement. Any class that implements this is offered by its name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    /// <summary>Measures, and prints a table on standard output.</summary>
    void Run(string[] arguments);
}
