namespace Terrane.Cli;

/// <summary>
/// A built-in study on data that Terrane makes itself. One instance serves one run, so it may keep the truth in a field.
/// </summary>
internal interface IExample
{
    /// <summary>The word after <c>terrane example</c>.</summary>
    string Name { get; }

    /// <summary>What it shows, in one sentence.</summary>
    string Description { get; }

    /// <summary>Options of its own, which <c>terrane example</c> then takes.</summary>
    IEnumerable<Setting> Options => [];

    /// <summary>
    /// Writes the input files, each to <c>run.Product(name)</c>, and returns the text of a study that names them.
    /// </summary>
    /// <remarks>The study needs no <c>output</c>, except in each <c>[[run]]</c> of a chain.</remarks>
    string Write(Invocation run);

    /// <summary>
    /// Compares a result with the truth, adding to the run's summary and report. It is called after each command of the study,
    /// while <see cref="Invocation.Result"/> and the products are at hand.
    /// </summary>
    void Score(Invocation run)
    {
    }
}
