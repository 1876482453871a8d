namespace Terrane.Traveltimes;

/// <summary>The time fields of one route for one bundle of sources.</summary>
/// <param name="Route">The route.</param>
/// <param name="Medium">The model that they were solved in.</param>
/// <param name="Down">Times from the sources.</param>
/// <param name="Up">Times from the surface that the route restarts from, if it does.</param>
internal sealed record SolvedRoute(Route Route, Medium Medium, TimeField Down, TimeField? Up);
