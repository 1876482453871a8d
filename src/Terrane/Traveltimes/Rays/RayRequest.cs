using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>A ray that is wanted.</summary>
/// <param name="Source">Where it starts, in the model's frame. Ignored for a distant wave.</param>
/// <param name="Receiver">Where it ends.</param>
/// <param name="Phase">How it gets there.</param>
/// <param name="Tolerance">The error in time that does not matter, s.</param>
/// <param name="Outside">The wave that brings it to the model, if its source is outside.</param>
internal readonly record struct RayRequest(
    Point3 Source, Point3 Receiver, Phase Phase, double Tolerance, IDistantWave? Outside = null);

/// <summary>Takes each ray as it is found, and keeps what it needs. One instance serves one thread.</summary>
internal interface IRayReader<out TResult>
{
    TResult Read(int request, Ray ray);

    /// <summary>The result for a request that has no ray, with the reason as a phrase.</summary>
    TResult Fail(int request, string reason);
}
