namespace Terrane.Reports;

/// <summary>A line through points in a panel's data units. A NaN breaks it.</summary>
internal readonly record struct Polyline(IReadOnlyList<double> X, IReadOnlyList<double> Y);
