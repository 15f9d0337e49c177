using System.Runtime.InteropServices;

namespace Skerry.Kernels;

/// <summary>
/// Keeps the signal handlers with which .NET turns a null reference or a division by zero into an exception. An OpenCL driver that
/// compiles with LLVM replaces them as it starts, with handlers that end the process. Its handlers for interrupts pass the signal on.
/// </summary>
internal static unsafe class FaultHandlers
{
    private const int ArithmeticFault = 8;
    private const int SegmentationFault = 11;

    /// <summary>More than struct sigaction takes on any platform. Its bytes are only handed back, never read.</summary>
    private const int ActionBytes = 256;

    /// <summary>Without it, a second thread could take the driver's handlers for the runtime's.</summary>
    private static readonly Lock Gate = new();

    public static T KeptAcross<T>(Func<T> driverCall)
    {
        if (OperatingSystem.IsWindows() || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "sigaction", out var export))
        {
            return driverCall();
        }

        var sigaction = (delegate* unmanaged<int, byte*, byte*, int>)export;
        var arithmetic = stackalloc byte[ActionBytes];
        var segmentation = stackalloc byte[ActionBytes];
        lock (Gate)
        {
            _ = sigaction(ArithmeticFault, null, arithmetic);
            _ = sigaction(SegmentationFault, null, segmentation);
            try
            {
                return driverCall();
            }
            finally
            {
                _ = sigaction(ArithmeticFault, arithmetic, null);
                _ = sigaction(SegmentationFault, segmentation, null);
            }
        }
    }
}
