"""Each parcel sent to a laboratory."""
