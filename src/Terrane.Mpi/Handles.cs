using System.Runtime.InteropServices;

namespace Terrane.Mpi;

/// <summary>
/// The constants in which the two families of MPI differ. Every handle is passed as a machine word: a library that wants an
/// integer reads its lower half.
/// </summary>
internal sealed record Handles(
    nint World, nint Byte, nint Double, nint Sum, nint Max, nint InPlace, int AnySource, int SourceField)
{
    /// <summary>MPICH, Intel MPI, MVAPICH, Cray's and Microsoft's, whose handles are fixed integers.</summary>
    private static readonly Handles Mpich = new(
        World: 0x44000000, Byte: 0x4c00010d, Double: 0x4c00080b, Sum: 0x58000003, Max: 0x58000001,
        InPlace: -1, AnySource: -2, SourceField: 2);

    /// <summary>Open MPI is known by its handles, which are the addresses of its own variables.</summary>
    public static Handles Of(nint library)
    {
        nint Address(string name) => NativeLibrary.GetExport(library, "ompi_mpi_" + name);
        return NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
            ? new(world, Address("byte"), Address("double"), Address("op_sum"), Address("op_max"), 1, -1, 0)
            : Mpich;
    }
}
