channel_subfolders()
