namespace Skerry.Kernels;

/// <summary>A back end cannot do what was asked: no such device, too little memory, or a driver's refusal.</summary>
internal sealed class DeviceException(string message, Exception? cause = null) : Exception(message, cause);
