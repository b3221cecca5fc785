curlew_program_test(meshes.mixed mixed.py Mixed)
curlew_program_test(meshes.periodic periodic.py Periodic)
